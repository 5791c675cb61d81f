"""What the shop does. Each flow plays one story from start to end, and raises Failure if it cannot."""

import sys
from collections.abc import Callable

import clock
import webhooks
from errors import Failure
from mail import Mail, new_id
from retry import send_once
from store import Store
from vendors import eevidence, everest, link, qas, surenotify

HOUR = 3600


def signup(store: Store) -> None:
    """Check a new customer's address, welcome them, and send a coupon an hour later."""
    address = f"customer-{new_id()}@example.com"
    if not qas.is_usable(address):
        raise Failure(f"{address} cannot get mail")
    surenotify.subscribe(webhooks.listen(store))

    send_tracked(store, Mail(f"welcome{new_id()}", address, "Welcome to the shop", "Your account is ready."))
    clock.wait(HOUR)
    if address not in store.status:
        raise Failure(f"no news of the welcome mail to {address}")
    send_tracked(store, Mail(f"coupon{new_id()}", address, "Your first coupon", "Take 10% off."))


def send_tracked(store: Store, mail: Mail) -> None:
    """Send a mail whose fate comes back by webhook, unless its address has bounced."""
    store.recipients[mail.ref] = mail.to

    def send() -> None:
        if store.may_mail(mail.to):  # at each attempt, since a bounce can come in between
            store.refs[surenotify.send(mail)] = mail.ref

    send_once(send, lambda: surenotify.was_sent(mail))


def order(store: Store) -> None:
    """Send a receipt, and tell the analytics."""
    number = new_id()
    receipt = Mail(f"order{number}", "buyer@example.com", f"Your order {number}", "One teapot is on its way.")
    link.send(receipt)
    try:
        everest.report_created(receipt)
    except Failure as failure:  # no order should fail for the sake of statistics
        print(f"shop: not reported to Everest: {failure}", file=sys.stderr)


def invoice(store: Store) -> None:
    """Send an invoice by certified mail, with a copy for the books."""
    number = new_id()
    mail = Mail(f"invoice{number}", "buyer@example.org", f"Invoice {number}", "Please pay 24 euros in 30 days.")
    eevidence.send(mail, copy_to="books@example.com")


def newsletter(store: Store) -> None:
    """Clean the list of subscribers, and write to those who are left."""
    from vendors import qas_batch  # paramiko is slow to load, and only this flow needs it

    subscribers = ["bounce@mockmail.test", "reader@example.com", f"reader-{new_id()}@example.org"]
    for address in qas_batch.usable_among(subscribers):
        link.send(Mail(f"news{new_id()}", address, "New teapots", "They come in blue now."))


FLOWS: dict[str, Callable[[Store], None]] = {
    "signup": signup, "order": order, "invoice": invoice, "newsletter": newsletter,
}
