from argparse import ArgumentParser, Namespace

from labcal.installation.startup import open_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("user", metavar="USER", help="the username that the token acts as")


def run(arguments: Namespace) -> int:
    open_lab()
    from labcal.accounts.services import user_named
    from labcal.accounts.tokens import issue_token

    _, secret = issue_token(None, user_named(arguments.user), "Issued on the command line")
    print(secret)
    return 0
