from django.urls import path

from lims.samples.views import determining, pages, registering

app_name = "samples"
urlpatterns = [
    path("samples/", pages.sample_list, name="list"),
    path("samples/new/", registering.Register.as_view(), name="register"),
    path("samples/paste/", registering.RegisterMany.as_view(), name="paste"),
    path("samples/<int:pk>/", pages.sample_page, name="sample"),
    path("samples/<int:pk>/correct/", registering.Correct.as_view(), name="correct"),
    path("samples/<int:pk>/methods/", registering.AddMethod.as_view(), name="add_method"),
    path("samples/<int:pk>/holds/", registering.AcceptHolds.as_view(), name="accept_holds"),
    path(
        "samples/deviations/<int:pk>/withdraw/",
        registering.WithdrawDeviation.as_view(),
        name="withdraw_deviation",
    ),
    path("samples/analyses/<int:pk>/enter/", determining.Enter.as_view(), name="enter"),
    path("samples/analyses/<int:pk>/areas/", determining.EnterAreas.as_view(), name="enter_areas"),
    path("samples/analyses/<int:pk>/quantitation/", determining.SetUp.as_view(), name="setup"),
    path("samples/analyses/<int:pk>/analytes/", determining.ChooseAnalytes.as_view(), name="analytes"),
    path(
        "samples/analyses/<int:pk>/calibration/", determining.ChooseCalibration.as_view(), name="calibration"
    ),
    path("samples/analyses/<int:pk>/series/", determining.StartSeries.as_view(), name="series"),
    path(
        "samples/analyses/<int:pk>/series/correct/",
        determining.CorrectSeries.as_view(),
        name="correct_series",
    ),
    path("samples/analyses/<int:pk>/dilution/", determining.ChangeDilution.as_view(), name="dilution"),
    path("samples/analyses/<int:pk>/drop/", determining.DropMethod.as_view(), name="drop_method"),
    path("samples/determinations/<int:pk>/exclude/", determining.Exclude.as_view(), name="exclude"),
    path("samples/determinations/<int:pk>/include/", determining.Include.as_view(), name="include"),
    path("samples/results/<int:pk>/", pages.evaluation_page, name="evaluation"),
]
