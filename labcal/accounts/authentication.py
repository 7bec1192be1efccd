from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from labcal.accounts.tokens import find_token
from labcal.models import ApiToken, User


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = find_token(key)
        if token is None:
            raise AuthenticationFailed("This token is unknown.")
        if token.state != "valid":
            raise AuthenticationFailed(f"This token is {token.state}.")
        if not token.user.is_active:
            raise AuthenticationFailed("This token's user is inactive.")
        return token.user, token


class DocumentedToken(TokenScheme):  # type: ignore[no-untyped-call]
    target_class = "labcal.accounts.authentication.TokenAuthentication"
    priority = 1
