import sys
from argparse import ArgumentParser, Namespace
from getpass import getpass

from labcal.errors import Refusal
from labcal.installation.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER", help="asks for the password, or reads it as input")
    parser.add_argument(
        "--remove-second-factor", action="store_true", help="for a lost app and recovery codes"
    )
    parser.add_argument("--revoke-tokens", action="store_true", help="end the user's API tokens")


def run(arguments: Namespace) -> int:
    open_lab()
    from labcal.accounts import second_factor
    from labcal.accounts.services import set_password, user_named

    user = user_named(arguments.user)
    set_password(None, user, _new_password(), revoke_tokens=arguments.revoke_tokens)
    print(f"The password of {user.username} is set, and any lock-out is lifted.")
    if user.second_factor and arguments.remove_second_factor:
        second_factor.remove(None, user)
        print("The second factor is removed.")
    elif user.second_factor:
        print("Logging in still takes a one-time code, unless you add --remove-second-factor.")
    if not user.is_active:
        print("The user is inactive: an administrator must activate it before it can log in.")
    return 0


def _new_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("New password: ")
    if getpass("New password again: ") != password:
        raise Refusal("The two passwords differ.")
    return password
