from django.urls import path

from lims.packs import views

app_name = "packs"
urlpatterns = [path("reports/<int:pk>/pack/", views.pack, name="pack")]
