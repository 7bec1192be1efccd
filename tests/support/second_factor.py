"""An authenticator app, written from RFC 6238."""

import base64
import hmac
import time

from labcal.accounts.second_factor import finish_enrolment, start_enrolment
from tests.support.people import PASSWORD


def app_code(secret, steps_ahead=0):
    step = int(time.time()) // 30 + steps_ahead
    mac = hmac.digest(base64.b32decode(secret), step.to_bytes(8), "sha1")
    start = mac[-1] & 15
    return f"{(int.from_bytes(mac[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def enrol(user):
    """The app's next code, and the recovery codes."""
    secret = start_enrolment(user, None, password=PASSWORD).secret
    recovery_codes = finish_enrolment(user, one_time_password=app_code(secret))
    return app_code(secret, 1), recovery_codes
