"""A small shop that uses all five vendors. Run it with: mockmail run -- python3 shop.py [FLOW]"""

import sys

import bugs
import clock
from errors import Failure
from flows import FLOWS
from store import Store


def main(names: list[str]) -> None:
    if not set(names) <= set(FLOWS):
        sys.exit(f"shop: the flows are {', '.join(FLOWS)}")
    if bugs.CHOSEN and bugs.CHOSEN not in bugs.ALL:
        sys.exit(f"shop: SHOP_BUG can be {', '.join(bugs.ALL)}")
    clock.freeze()
    store = Store()
    try:
        for name in names or FLOWS:
            FLOWS[name](store)
            print(f"{name}: done")
    except Failure as failure:
        sys.exit(f"shop: {failure}")
    finally:
        store.save()


if __name__ == "__main__":
    main(sys.argv[1:])
