from django.urls import path

from labcal.accounts import api, login_views, views
from labcal.rest.views import rest_routes

urlpatterns = [
    path("login/", login_views.Login.as_view(), name="login"),
    path("logout/", login_views.Logout.as_view(), name="logout"),
    path("setup/<str:token>/", login_views.FirstAdministrator.as_view(), name="setup"),
    path("reset/", login_views.ForgottenPassword.as_view(), name="password-forgotten"),
    path("reset/<int:pk>/<str:token>/", login_views.ResetPassword.as_view(), name="password-reset"),
    path("account/", views.Account.as_view(), name="account"),
    path("account/password/", views.ChangeOwnPassword.as_view(), name="account-password"),
    path("account/tokens/<int:pk>/revoke/", views.RevokeToken.as_view(), name="token-revoke"),
    path("users/", views.UserList.as_view(), name="user-list"),
    path("users/add/", views.AddUser.as_view(), name="user-add"),
    path("users/<int:pk>/", views.EditUser.as_view(), name="user-edit"),
    path("users/<int:pk>/password/", views.SetUserPassword.as_view(), name="user-password"),
    rest_routes({"users": api.Users, "tokens": api.Tokens}),
]
