from django.urls import path

from lims.quality import views

app_name = "quality"
urlpatterns = [
    path("charts/", views.chart_list, name="charts"),
    path("charts/<int:pk>/", views.chart_page, name="chart"),
    path("charts/<int:pk>/limits/", views.FixLimits.as_view(), name="fix_limits"),
    path("charts/limits/<int:pk>/withdraw/", views.WithdrawLimits.as_view(), name="withdraw_limits"),
    path("charts/signals/", views.signal_list, name="signals"),
    path("charts/signals/<int:pk>/", views.signal_page, name="signal"),
    path("charts/signals/<int:pk>/close/", views.Close.as_view(), name="close"),
    path("charts/materials/new/", views.AddMaterial.as_view(), name="add_material"),
    path("charts/materials/<int:pk>/", views.material_page, name="material"),
    path("charts/materials/<int:pk>/withdraw/", views.WithdrawMaterial.as_view(), name="withdraw_material"),
]
