from django.urls import path

from lims.comparisons import views

app_name = "comparisons"
urlpatterns = [
    path("comparisons/", views.comparison_list, name="list"),
    path("comparisons/new/", views.ComparePair.as_view(), name="compare_pair"),
    path("comparisons/<int:pk>/", views.pair_page, name="pair"),
    path("comparisons/analyses/<int:pk>/new/", views.CompareSample.as_view(), name="compare_sample"),
    path("comparisons/samples/<int:pk>/", views.sample_page, name="sample"),
]
