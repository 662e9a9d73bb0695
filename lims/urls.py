from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from lims.core.api import IsStaff
from lims.intake.views.home import home

APPS = (
    "audit",
    "catalogue",
    "specifications",
    "equipment",
    "injections",
    "qualification",
    "calibration",
    "factors",
    "samples",
    "comparisons",
    "quality",
    "review",
    "reports",
    "packs",
    "intake",
)

api = [path("", include(f"lims.{app}.api")) for app in ("accounts", *APPS)]
api_docs = SpectacularSwaggerSplitView.as_view(
    url_name="api-schema", template_name="core/api_docs.html", permission_classes=[IsStaff]
)
api_docs.login_required = True  # type: ignore[attr-defined]  # it is a page, so a stranger is asked to log in

handler404 = "lims.core.middleware.not_found"
urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/v1/docs/", api_docs, name="api-docs"),
    path("api/v1/", include((api, "api"))),
    path("language/", login_not_required(set_language), name="set_language"),
    path("", include("lims.accounts.urls")),
    path("", home, name="home"),
    path("", include("lims.demo.urls")),
    *(path("", include(f"lims.{app}.urls")) for app in APPS),
]
