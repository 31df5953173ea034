"""Plain-text mail through an SMTP server."""

import smtplib
import ssl
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from infra.errors import CitewellError, StartupError, UnavailableError

_PORTS = {"smtps": 465, "smtp": 587, "smtp+plain": 25}
_TIMEOUT_SECONDS = 20


class Mailer:
    """`smtps://` is TLS, `smtp://` requires STARTTLS, and `smtp+plain://` sends in the clear."""

    def __init__(self, url: str, sender: str) -> None:
        self._sender = sender
        try:
            self._url = urlsplit(url)
            self._port = self._url.port or _PORTS[self._url.scheme]
            usable = self._url.scheme in _PORTS and self._url.hostname
        except (ValueError, KeyError):
            usable = False
        if not usable:
            raise StartupError("CITEWELL_SMTP_URL must look like smtp://user:password@host:587.")

    def send(self, recipient: str, subject: str, text: str) -> None:
        message = EmailMessage()
        message["From"], message["To"], message["Subject"] = self._sender, recipient, subject
        message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="citewell.invalid")
        message.set_content(text)
        try:
            with self._connect() as server:
                if self._url.scheme == "smtp":
                    server.starttls(context=ssl.create_default_context())
                if self._url.username:
                    server.login(unquote(self._url.username), unquote(self._url.password or ""))
                server.send_message(message, to_addrs=[recipient])
        except smtplib.SMTPRecipientsRefused as error:
            raise CitewellError(
                "The mail server refused the address.", code="MAIL_REFUSED"
            ) from error
        except OSError as error:
            problem = f"The mail could not be sent ({type(error).__name__})."
            raise UnavailableError(problem, code="MAIL_UNAVAILABLE") from error

    def _connect(self) -> smtplib.SMTP:
        host = self._url.hostname or ""
        if self._url.scheme == "smtps":
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(host, self._port, timeout=_TIMEOUT_SECONDS, context=context)
        return smtplib.SMTP(host, self._port, timeout=_TIMEOUT_SECONDS)
