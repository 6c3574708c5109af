"""A real SMTP server on loopback, which can be told to misbehave."""

import asyncio
import base64
import contextlib
import email
import email.policy
import json
import ssl
import threading
from collections import defaultdict
from dataclasses import dataclass

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

HOST = "127.0.0.1"
USERNAME = "reports@example.com"
PASSWORD = "correct horse bättery"
TOKEN = "made-up-token-" + "x" * 1500  # Microsoft's are this long
PASSWORD_VARIABLE = "NOISEREPORT_TEST_PASSWORD"
#: In place of a reply: hang up.
DROP = "drop"
#: In place of the reply to DATA: keep the message, then hang up without confirming it.
KEEP_AND_DROP = "keep and drop"


@dataclass(frozen=True)
class Received:
    recipients: list[str]
    raw: bytes

    @property
    def message(self):
        return email.message_from_bytes(self.raw, policy=email.policy.default)

    @property
    def attachments(self):
        return {part.get_filename(): part.get_content() for part in self.message.iter_attachments()}

    def body(self, kind="plain"):
        return self.message.get_body([kind]).get_content()


class MailServer:
    """`replies["MAIL"]`, `["DATA"]`, `["AUTH"]` and `[address]` queue up replies to give."""

    def __init__(self, folder, security, login, certified_host, size_limit, mechanisms):
        self.folder, self.security, self.login = folder, security, login
        self.received, self.logins, self.rcpt_commands = [], [], []
        self.connections = 0
        #: The name that each sender of a message greeted with.
        self.greetings = []
        self.replies = defaultdict(list)
        #: Called with each message that is kept, before it is confirmed.
        self.on_message = lambda received: None
        self.port = None
        self._size_limit, self._mechanisms = size_limit, mechanisms
        self._tls = None
        if security != "none":
            authority = trustme.CA()
            authority.cert_pem.write_to_path(folder / "ca.pem")
            self._tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert(certified_host).configure_cert(self._tls)

    def use_certificate(self, pem_file):
        """Present this key and certificate from now on."""
        self._tls.load_cert_chain(pem_file)

    def write_config(self, email=None, **smtp):
        """A configuration file for this server. A value of None removes its key."""
        defaults = {"host": HOST, "port": self.port, "security": self.security, "timeout_s": 20}
        defaults |= {"backoff_s": 0, "messages_per_minute": 100_000}
        if self._tls:
            defaults["ca_file"] = "ca.pem"
        if self.login:
            defaults |= {"username": USERNAME, "password_env": PASSWORD_VARIABLE}
        tables = {
            "smtp": defaults | smtp,
            "email": {"from": USERNAME, "to": ["safety@example.com"]} | (email or {}),
        }
        lines = []
        for name, table in tables.items():
            lines.append(f"[{name}]")
            lines += [f"{k} = {json.dumps(v)}" for k, v in table.items() if v is not None]
        path = self.folder / "mail.toml"
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    def subjects_for(self, address):
        return [r.message["Subject"] for r in self.received if address in r.recipients]

    async def listen(self):
        implicit_tls = self._tls if self.security == "tls" else None
        loop = asyncio.get_running_loop()
        listener = await loop.create_server(self._session, HOST, 0, ssl=implicit_tls)
        self.port = listener.sockets[0].getsockname()[1]
        return listener

    def _session(self):
        self.connections += 1
        return _LongLineSMTP(
            self,
            hostname="mail.test",
            data_size_limit=self._size_limit,
            tls_context=self._tls if self.security == "starttls" else None,
            authenticator=self._check_password,
            auth_require_tls=self.security == "starttls",
            auth_exclude_mechanism={"PLAIN", "LOGIN", "XOAUTH2"} - set(self._mechanisms),
        )

    def _check_password(self, server, session, envelope, mechanism, given):
        self.logins.append(mechanism)
        if self.replies["AUTH"]:
            return AuthResult(success=False, handled=False, message=self.replies["AUTH"].pop(0))
        is_right = (given.login, given.password) == (USERNAME.encode(), PASSWORD.encode())
        return AuthResult(success=is_right, handled=False)

    async def auth_XOAUTH2(self, server, arguments):
        self.logins.append("XOAUTH2")
        given = base64.b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        if given.decode() == f"user={USERNAME}\1auth=Bearer {TOKEN}\1\1":
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        return AuthResult(success=False, handled=False)

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.login and not session.authenticated:
            return "530 5.7.0 Log in first"
        self.greetings.append(session.host_name)
        reply = self._reply(server, "MAIL")
        if reply.startswith("250"):
            envelope.mail_from = address
        return reply

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.rcpt_commands.append(address)
        reply = self._reply(server, address)
        if reply.startswith("250"):
            envelope.rcpt_tos.append(address)
        return reply

    async def handle_DATA(self, server, session, envelope):
        reply = self._reply(server, "DATA")
        if reply.startswith("250") or reply == KEEP_AND_DROP:
            self.received.append(Received(list(envelope.rcpt_tos), envelope.original_content))
            self.on_message(self.received[-1])
        return reply

    def _reply(self, server, step):
        reply = self.replies[step].pop(0) if self.replies[step] else "250 OK"
        if reply in (DROP, KEEP_AND_DROP):
            server.transport.abort()
        return reply


class _LongLineSMTP(SMTP):
    """A command may have 512 bytes, AUTH too. Only the answer to a challenge may be longer."""

    line_length_limit = 12288  # RFC 4954, section 4


@contextlib.contextmanager
def mail_server(
    folder,
    security="none",
    login=False,
    certified_host=HOST,
    size_limit=30_000_000,
    mechanisms=("PLAIN", "LOGIN", "XOAUTH2"),
):
    """Serves on a free port until the block ends."""
    server = MailServer(folder, security, login, certified_host, size_limit, mechanisms)
    listening, stop = threading.Event(), threading.Event()

    async def serve():
        with contextlib.closing(await server.listen()):
            listening.set()
            await asyncio.to_thread(stop.wait)

    thread = threading.Thread(target=asyncio.run, args=(serve(),), daemon=True)
    thread.start()
    assert listening.wait(30)
    try:
        yield server
    finally:
        stop.set()
        thread.join()


def sent(server):
    """The start of each subject, with the recipients."""
    return [(r.message["Subject"].partition(":")[0], r.recipients) for r in server.received]
