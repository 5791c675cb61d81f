"""Audits the state that a run of the shop has left. It is meant for mockmail explore --check."""

import json
import sys

from store import WELCOME_POINTS, state_file


def main() -> None:
    path = state_file() or sys.exit("check: set SHOP_STATE, as for the shop")
    with open(path, encoding="utf-8") as file:
        state = json.load(file)
    for address, points in state["points"].items():
        if points != WELCOME_POINTS:
            sys.exit(f"check: {address} has {points} points, not {WELCOME_POINTS}")


if __name__ == "__main__":
    main()
