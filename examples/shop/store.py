"""What the shop knows. It stands in for a database."""

import json
import os
import threading

from bugs import bug

WELCOME_POINTS = 100


def state_file() -> str | None:
    """The file that SHOP_STATE names. Runs that go side by side each get their own."""
    path, job = os.environ.get("SHOP_STATE"), os.environ.get("MOCKMAIL_JOB")
    return f"{path}.{job}" if path and job else path


class Store:
    def __init__(self) -> None:
        self.lock = threading.Lock()  # webhooks come on other threads
        self.recipients: dict[str, str] = {}  # by our reference for a mail
        self.refs: dict[str, str] = {}  # by the vendor's id for a mail
        self.status: dict[str, str] = {}  # "delivered" or "bounced", by address
        self.points: dict[str, int] = {}  # by address

    def delivered(self, ref: str) -> None:
        """A customer earns points once the welcome mail has arrived."""
        with self.lock:
            address = self.recipients[ref]
            # Events can come in any order, and a bounce is final.
            if self.status.get(address) != "bounced" or bug("last-event-wins"):
                self.status[address] = "delivered"
            # They can also come twice.
            if ref.startswith("welcome") and (address not in self.points or bug("double-points")):
                self.points[address] = self.points.get(address, 0) + WELCOME_POINTS

    def bounced(self, ref: str) -> None:
        with self.lock:
            self.status[self.recipients[ref]] = "bounced"

    def may_mail(self, address: str) -> bool:
        return self.status.get(address) != "bounced" or bug("no-suppression")

    def save(self) -> None:
        if path := state_file():
            with self.lock, open(path, "w", encoding="utf-8") as file:
                json.dump({"status": self.status, "points": self.points}, file)
