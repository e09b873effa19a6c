from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.generic import TemplateView

from core.accounts.views import passwords, users
from core.audit import views as audit
from core.jobs import views as jobs

# A service worker reaches only what lies below its own address, so it cannot be a static file.
offline = TemplateView.as_view(template_name="core/offline.js", content_type="text/javascript")

urlpatterns = [
    path("offline.js", login_not_required(offline), name="offline-worker"),
    path("sign-in/", users.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("set-up/<str:key>/", users.set_up, name="set-up"),
    path("password/", passwords.change_password, name="password"),
    path("password/forgotten/", passwords.forgotten, name="password-forgotten"),
    path("password/new/<int:pk>/<slug:key>/", passwords.follow_link, name="password-link"),
    path("users/<int:pk>/", users.user_detail, name="user"),
    path("users/<int:pk>/preferences/", users.edit_preferences, name="preferences"),
    path("users/<int:pk>/password/", passwords.reset_password, name="password-reset"),
    path("users/<int:pk>/unlock/", passwords.unlock, name="user-unlock"),
    path("users/<int:pk>/tokens/revoke/", users.revoke_all_tokens, name="tokens-revoke"),
    path("users/<int:pk>/tokens/add/", users.issue_token, name="token-add"),
    path("tokens/<int:pk>/revoke/", users.revoke_token, name="token-revoke"),
    path("audit/", audit.audit_log, name="audit"),
    path("jobs/", jobs.job_list, name="jobs"),
    path("jobs/<uuid:pk>/", jobs.job_detail, name="job"),
    path("jobs/<uuid:pk>/file/", jobs.job_file, name="job-file"),
    path("jobs/<uuid:pk>/retry/", jobs.job_retry, name="job-retry"),
]
