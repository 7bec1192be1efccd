"""A fictional time-stamp authority on loopback."""

import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from asn1crypto import keys, tsp
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.sign.timestamps import DummyTimeStamper

from tests.certificates.seal.authority import issue_key

ROOT = issue_key("Example Time Root", authority=True)


@cache
def _key():
    return rsa.generate_private_key(65537, 2048)


def stamper(purpose=x509.ExtendedKeyUsageOID.TIME_STAMPING, **options):
    now, name = datetime.now(UTC), x509.Name.from_rfc4514_string("CN=Example Time")
    certificate = (
        x509.CertificateBuilder(ROOT.certificate.subject, name, _key().public_key(), 1)
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=1))
        .add_extension(x509.ExtendedKeyUsage([purpose]), critical=True)
        .sign(ROOT.private_key, hashes.SHA256())
    )
    key = _key().private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    loaded = asn1.Certificate.load(certificate.public_bytes(Encoding.DER))
    return DummyTimeStamper(loaded, keys.PrivateKeyInfo.load(key), **options)


def proper_answer(request, **options):
    return stamper(**options).request_tsa_response(tsp.TimeStampReq.load(request)).dump()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.asked += 1
        answer = self.server.answer(self.rfile.read(int(self.headers["Content-Length"])))
        with suppress(OSError):
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Location", self.server.url)
            self.end_headers()
            self.wfile.write(b"" if isinstance(answer, int) else answer)

    def log_message(self, *arguments):
        pass


@contextmanager
def served_authority():
    """Its `answer` turns a request's bytes into the answer's, or into an HTTP status."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answer, server.asked = proper_answer, 0
        server.url = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
