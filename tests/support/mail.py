"""A real SMTP server on loopback."""

import asyncio
import email
import email.policy
import re

from aiosmtpd.controller import Controller

from tests.support.server import wait_for


class _AnyPort(Controller):
    def _trigger_server(self):
        self.port = self.server.sockets[0].getsockname()[1]
        super()._trigger_server()


class Mailbox:
    def __init__(self, **options):
        self.messages = []
        self._controller = _AnyPort(self, "127.0.0.1", 0, loop=asyncio.new_event_loop(), **options)

    def __enter__(self):
        self._controller.start()
        self.port = self._controller.port
        return self

    def __exit__(self, *_):
        self._controller.stop()

    async def handle_DATA(self, _server, _session, envelope):
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"

    def env(self, public_url):
        return {
            "CITEWELL_SMTP_URL": f"smtp+plain://127.0.0.1:{self.port}",
            "CITEWELL_MAIL_FROM": "citewell@example.com",
            "CITEWELL_PUBLIC_URL": public_url,
        }

    def take_link(self, recipient):
        message = wait_for(lambda: next((m for m in self.messages if m["To"] == recipient), None))
        self.messages.remove(message)
        return re.search(r"http\S+", message.get_content())[0]
