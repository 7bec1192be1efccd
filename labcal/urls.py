from django.urls import include, path

from labcal.accounts import login_views
from labcal.accounts import second_factor_views as factor
from labcal.accounts import views as accounts
from labcal.accounts.api import Tokens, Users
from labcal.accounts.second_factor_api import OwnSecondFactor
from labcal.audit_log import views as audit
from labcal.audit_log.api import AuditChecks, Events
from labcal.lab.api import Lab
from labcal.lab.views import EditLabProfile
from labcal.rest.views import rest_routes
from labcal.system import views as system
from labcal.system.api import Jobs, OutgoingMessages, System

urlpatterns = [
    # Accounts
    path("login/", login_views.Login.as_view(), name="login"),
    path("logout/", login_views.Logout.as_view(), name="logout"),
    path("setup/<str:token>/", login_views.FirstAdministrator.as_view(), name="setup"),
    path("reset/", login_views.ForgottenPassword.as_view(), name="password-forgotten"),
    path("reset/<int:pk>/<str:token>/", login_views.ResetPassword.as_view(), name="password-reset"),
    path("account/", accounts.Account.as_view(), name="account"),
    path("account/password/", accounts.ChangeOwnPassword.as_view(), name="account-password"),
    path("account/tokens/<int:pk>/revoke/", accounts.RevokeToken.as_view(), name="token-revoke"),
    path("account/address/", accounts.ConfirmAddress.as_view(), name="account-address"),
    path("account/changes-seen/", accounts.MarkChangesSeen.as_view(), name="account-changes-seen"),
    path("account/factor/", factor.StartEnrolment.as_view(), name="second-factor-start"),
    path("account/factor/confirm/", factor.FinishEnrolment.as_view(), name="second-factor-confirm"),
    path("account/factor/codes/", factor.RenewRecoveryCodes.as_view(), name="second-factor-codes"),
    path("account/factor/remove/", factor.RemoveOwn.as_view(), name="second-factor-remove"),
    path("users/", accounts.UserList.as_view(), name="user-list"),
    path("users/add/", accounts.AddUser.as_view(), name="user-add"),
    path("users/<int:pk>/", accounts.EditUser.as_view(), name="user-edit"),
    path("users/<int:pk>/password/", accounts.SetUserPassword.as_view(), name="user-password"),
    path("users/<int:pk>/factor/", factor.RemoveForUser.as_view(), name="user-second-factor"),
    # The audit trail
    path("audit/", audit.EventList.as_view(), name="audit-list"),
    path("audit/<int:pk>/", audit.EventDetail.as_view(), name="audit-detail"),
    path("audit/checks/", audit.Checks.as_view(), name="audit-check-list"),
    path("audit/checks/<int:pk>/", audit.CheckDetail.as_view(), name="audit-check-detail"),
    # The lab
    path("lab/", EditLabProfile.as_view(), name="lab-profile"),
    path("api/v1/lab/", Lab.as_view(), name="api-lab"),
    # The system and its jobs
    path("system/", system.SystemStatus.as_view(), name="system-status"),
    path("api/v1/system/", System.as_view(), name="api-system"),
    path("jobs/<int:pk>/", system.JobProgress.as_view(), name="job-progress"),
    path("jobs/<int:pk>/retry/", system.RetryJob.as_view(), name="job-retry"),
    path("jobs/<int:pk>/dismiss/", system.DismissJob.as_view(), name="job-dismiss"),
    path("outbox/<int:pk>/retry/", system.RetryMessage.as_view(), name="outbox-retry"),
    path("outbox/<int:pk>/cancel/", system.CancelMessage.as_view(), name="outbox-cancel"),
    rest_routes(
        {
            "users": Users,
            "second-factor": OwnSecondFactor,
            "tokens": Tokens,
            "audit-events": Events,
            "audit-checks": AuditChecks,
            "jobs": Jobs,
            "outbox": OutgoingMessages,
        }
    ),
    path("", include("labcal.rest.urls")),
    path("", include("equipment.urls")),
    path("", include("budgets.urls")),
    path("", include("certificates.urls")),
    path("", include("dashboard.urls")),
]

handler400 = "labcal.web.errors.bad_request"
handler403 = "labcal.web.errors.forbidden"
handler404 = "labcal.web.errors.not_found"
handler500 = "labcal.web.errors.server_error"
