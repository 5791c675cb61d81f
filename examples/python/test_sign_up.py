import pytest

from app import App, serve_webhooks


@pytest.fixture
def app(mockmail):
    app = App(
        qas_url=mockmail.url,
        qas_key=mockmail.credentials.qas.key,
        surenotify_url=mockmail.url,
        surenotify_key=mockmail.credentials.surenotify.api_key,
    )
    with serve_webhooks(app) as server:
        mockmail.add_webhook(vendor="surenotify", url=f"http://127.0.0.1:{server.server_port}/", events=["bounce"])
        yield app
        server.shutdown()


def test_a_good_address_gets_the_welcome(app, mockmail):
    assert app.sign_up("jo@example.com") == "welcomed"

    mockmail.advance("1m")

    mail = mockmail.wait_for_message(to="jo@example.com", state="delivered")
    assert mail.subject == "Welcome"
    assert mail.link_targets == ["https://shop.example/confirm"]


@pytest.mark.mockmail(mailboxes=[{"match": "*@gone.example", "like": "bounce"}])
def test_a_bad_address_gets_no_mail(app, mockmail):
    assert app.sign_up("jo@gone.example") == "refused"
    assert mockmail.messages() == []


def test_a_late_bounce_suppresses_the_address(app, mockmail):
    assert app.sign_up("late-bounce@mockmail.test") == "welcomed"

    mockmail.advance("1m")  # when this returns, the app has had the webhook

    assert app.suppressed == {"late-bounce@mockmail.test"}
    assert app.sign_up("late-bounce@mockmail.test") == "suppressed"


@pytest.mark.mockmail(expect=[{"name": "one welcome", "messages": {"to": "jo@example.com"}, "count": 1}])
def test_it_retries_twice_after_a_503(app, mockmail):
    mockmail.add_fault(vendor="surenotify", operation="send", status=503, times=2)

    assert app.sign_up("jo@example.com") == "welcomed"

    newest_first = mockmail.requests(operation="send")
    assert [request.status for request in newest_first] == [200, 503, 503]
