from django.contrib.auth.views import LogoutView
from django.urls import path

from core.views import accounts, audit, jobs

urlpatterns = [
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("set-up/<str:key>/", accounts.set_up, name="set-up"),
    path("password/", accounts.change_password, name="password"),
    path("users/<int:pk>/", accounts.user_detail, name="user"),
    path("users/<int:pk>/tokens/add/", accounts.issue_token, name="token-add"),
    path("tokens/<int:pk>/revoke/", accounts.revoke_token, name="token-revoke"),
    path("audit/", audit.audit_log, name="audit"),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/<uuid:pk>/", jobs.job_detail, name="job"),
    path("jobs/<uuid:pk>/file/", jobs.job_file, name="job-file"),
]
