"""The shapes of the qualification API. Times are in minutes."""

from typing import Any, get_args

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from lims.core.serializers import (
    CodeField,
    NumberField,
    ReasonSerializer,
    RecordSerializer,
    Sentence,
    StepSerializer,
)
from lims.equipment.models import Column, Instrument
from lims.injections.models import Chromatogram, Injection
from lims.qualification.indices import carbons_in, peaks_of
from lims.qualification.models import EsterMix, Ladder, Run, Trial
from lims.qualification.services.library import MOST_IMPORTED
from lims.qualification.setups import make_oven
from methods.columns import Kind
from methods.definition.procedure import Oven
from methods.indices import LadderProposal

KINDS = get_args(Kind)


def numbers(**options: Any) -> s.DictField:
    return s.DictField(child=NumberField(), **options)


class RampSerializer(s.Serializer):
    rate_c_min = NumberField()
    to_c = NumberField()
    hold_min = NumberField(required=False)


class OvenSerializer(s.Serializer):
    start_c = NumberField()
    hold_min = NumberField(required=False)
    ramps = RampSerializer(many=True, required=False, help_text="None for an isothermal run.")

    def to_internal_value(self, data: Any) -> Oven:
        given = super().to_internal_value(data)
        ramps = ((ramp["rate_c_min"], ramp["to_c"], ramp.get("hold_min")) for ramp in given.get("ramps", ()))
        return make_oven(given["start_c"], given.get("hold_min"), *ramps)


def oven_field() -> OvenSerializer:
    return OvenSerializer(required=False, help_text="Left out, the instrument's run conditions apply.")


class ColumnFindingSerializer(s.Serializer):
    code = s.CharField()
    text = Sentence()


class ColumnVerdictSerializer(s.Serializer):
    value = NumberField(allow_null=True)
    limit = NumberField(allow_null=True)
    passed = s.BooleanField(allow_null=True, help_text="Null where the method sets no limit.")
    figures = numbers(help_text="Plates by each width, or the index of each substance.")
    findings = ColumnFindingSerializer(many=True, help_text="How the test was not run as the method asks.")
    notes = s.ListField(child=Sentence())
    working = StepSerializer(many=True)


class ColumnResultSerializer(s.Serializer):
    kind = s.CharField()
    figures = numbers(help_text="As measured or typed.")
    test = ColumnVerdictSerializer(allow_null=True)
    problem = Sentence(allow_null=True)
    ladder = s.IntegerField(allow_null=True)


class ColumnTestSerializer(RecordSerializer):
    oven = OvenSerializer(allow_null=True)
    counts = s.BooleanField()
    results = ColumnResultSerializer(many=True)

    class Meta:
        model = Trial
        fields = (
            *("id", "run", "kinds", "chromatogram", "at", "oven", "peaks", "hold_up_min", "solvent_min"),
            *("on_paper", "withdrawn", "counts", "results"),
        )


class ColumnOutcomeSerializer(s.Serializer):
    text = Sentence()
    missing = s.ListField(child=s.CharField())
    findings = ColumnFindingSerializer(many=True)


class QualificationRunSerializer(RecordSerializer):
    method = s.CharField(source="method.key")
    method_version = s.IntegerField(source="method.number")
    column = CodeField(Column)
    instrument = CodeField(Instrument)
    status = s.CharField(help_text="incomplete, qualified or failed.")
    outcome = ColumnOutcomeSerializer(allow_null=True)
    tests = ColumnTestSerializer(source="trials", many=True)

    class Meta:
        model = Run
        fields = (
            *("id", "column", "instrument", "method", "method_version", "started_at", "purities", "marker"),
            *(
                "valid_until",
                "ended_at",
                "ended_because",
                "withdrawn",
                "status",
                "tested_at",
                "outcome",
                "tests",
            ),
        )


class QualificationRunStateSerializer(QualificationRunSerializer):
    pending = s.BooleanField(help_text="True until the worker has caught up.")

    class Meta(QualificationRunSerializer.Meta):
        fields = (*QualificationRunSerializer.Meta.fields, "pending")  # type: ignore[assignment]


class RunDetailsSerializer(s.Serializer):
    purities = numbers(default=dict, help_text="Percent, by the method's name for each reagent.")
    marker = s.CharField(required=False, max_length=100)
    valid_until = s.DateField(required=False, allow_null=True)


class NewQualificationRunSerializer(RunDetailsSerializer):
    column = CodeField(Column)
    method = s.CharField(source="method_key")
    instrument = CodeField(Instrument, required=False, help_text="By default where the column is now.")


class RunCorrectionSerializer(RunDetailsSerializer, ReasonSerializer):
    pass


class RunEndSerializer(ReasonSerializer):
    at = s.DateTimeField(required=False)


class TestTimesSerializer(s.Serializer):
    peaks = numbers(default=dict, help_text="The retention time of each substance of the tests.")
    hold_up_min = NumberField(required=False)
    solvent_min = NumberField(required=False)


class TestPeaksSerializer(TestTimesSerializer):
    reason = s.CharField(required=False, max_length=2000, help_text="Needed once a test has a result.")


class TestInjectionSerializer(TestTimesSerializer):
    injection = s.PrimaryKeyRelatedField(queryset=Injection.objects.all())
    kinds = s.ListField(child=s.CharField(), max_length=len(KINDS), help_text=", ".join(KINDS))
    oven = oven_field()


class TestFiguresSerializer(s.Serializer):
    kind = s.CharField(help_text=", ".join(KINDS))
    figures = numbers(
        source="typed",
        help_text="inertness: area, other_area. plates: rt, hold_up, base_width, half_width, solvent. "
        "resolution: rt_1, rt_2, base_width_1, base_width_2. separation: rt_1, rt_2, height_1, height_2, "
        "valley_rt, valley_height. polarity: the retention time of each substance.",
    )
    at = s.DateTimeField(required=False)
    oven = oven_field()
    on_paper = s.BooleanField(default=False, help_text="The lengths are millimetres of chart paper.")


class OtherRunSerializer(s.Serializer):
    other = s.PrimaryKeyRelatedField(queryset=Run.objects.all())


class ColumnStandingSerializer(s.Serializer):
    method = s.CharField(source="version.key")
    state = s.CharField(source="standing.state", help_text="qualified, never, incomplete, failed or lapsed.")
    text = Sentence(source="standing.text")
    run = s.IntegerField(source="standing.run.pk", allow_null=True)


class RungSerializer(s.Serializer):
    carbons = s.IntegerField()
    rt_min = s.FloatField()


class LadderProposalSerializer(s.Serializer):
    rungs = RungSerializer(many=True)
    notes = s.ListField(child=Sentence())

    def to_representation(self, instance: Any) -> Any:
        return super().to_representation(LadderProposal.from_json(instance))


class SeriesBase(RecordSerializer):
    method = s.CharField(source="method.key")
    instrument = CodeField(Instrument)
    column = CodeField(Column)
    oven = OvenSerializer()
    counts = s.BooleanField()
    times = s.DictField(source="retention", child=s.FloatField(), help_text="Empty until it is confirmed.")

    class Meta:
        fields: tuple[str, ...] = (
            *("id", "method", "instrument", "column", "chromatogram", "at", "oven", "further_ramps"),
            *("hold_up_min", "times", "withdrawn", "counts"),
        )


class LadderSerializer(SeriesBase):
    proposal = LadderProposalSerializer(allow_null=True)
    problem = Sentence(allow_null=True)

    class Meta:
        model = Ladder
        fields = (*SeriesBase.Meta.fields, "proposal", "problem")


class FameMixSerializer(SeriesBase):
    class Meta(SeriesBase.Meta):
        model = EsterMix


class NewStandardRunSerializer(s.Serializer):
    method = s.CharField(source="method_key")
    injection = s.PrimaryKeyRelatedField(queryset=Injection.objects.all(), required=False)
    instrument = CodeField(Instrument, required=False, help_text="For typed times.")
    at = s.DateTimeField(required=False, help_text="For typed times.")
    oven = oven_field()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("injection" in attrs) == ("instrument" in attrs):
            raise s.ValidationError(gettext("Choose an injection, or the instrument for typed times."))
        source = attrs.pop("injection", None) or attrs.pop("instrument")
        return {**attrs, "source": source}


class AnchorSerializer(s.Serializer):
    carbons = s.IntegerField()
    rt_min = NumberField()
    step = s.IntegerField(default=1, help_text="2 for a mix of every other alkane.")


class MixTimesSerializer(s.Serializer):
    times = numbers(help_text="By ester, in any usual spelling.")
    hold_up_min = NumberField(required=False)
    reason = s.CharField(required=False, max_length=2000, help_text="Needed for a correction.")


class LadderTimesSerializer(MixTimesSerializer):
    times = numbers(required=False, help_text="By carbon number. Left out, the proposal is confirmed.")

    def validate_times(self, times: dict[str, Any]) -> dict[int, Any]:
        by_carbons = {carbons_in(key): time for key, time in times.items()}
        if len(by_carbons) < len(times):
            raise s.ValidationError(gettext("This is in the list already."))
        return by_carbons


class OneTimeSerializer(s.Serializer):
    rt_min = NumberField()


class RetentionIndexSerializer(s.Serializer):
    value = NumberField(allow_null=True)
    outside_standard = s.BooleanField()
    remark = Sentence(allow_null=True)
    working = StepSerializer(many=True)


class IndicesQuerySerializer(s.Serializer):
    ladder = s.PrimaryKeyRelatedField(
        queryset=Ladder.objects.all(), required=False, help_text="By default the one that applies."
    )


class RetentionIndicesSerializer(s.Serializer):
    ladder = s.IntegerField(source="ladder.pk")
    indices = RetentionIndexSerializer(many=True, help_text="One for each peak, in their order.")


class LogLineSerializer(s.Serializer):
    double_bonds = s.IntegerField()
    slope = NumberField()
    intercept = NumberField()
    borrowed = s.BooleanField(help_text="The mix has one chain length only, so the slope is another line's.")


class LogLinesSerializer(s.Serializer):
    lines = LogLineSerializer(many=True)
    findings = ColumnFindingSerializer(many=True)
    working = StepSerializer(many=True)


class RivalSerializer(s.Serializer):
    key = s.CharField()
    difference = NumberField(allow_null=True, help_text="The peak's index less the library's.")


class OfferSerializer(s.Serializer):
    rt_min = s.FloatField()
    index = NumberField(allow_null=True)
    name = s.CharField(source="standing", help_text="The name that the peak has now.")
    suggested = s.CharField(source="key")
    sure = s.BooleanField(help_text="Nothing competes with the suggestion.")
    rivals = RivalSerializer(many=True)
    remark = Sentence(allow_null=True)


class OffersSerializer(s.Serializer):
    revision = s.SerializerMethodField()
    peaks = OfferSerializer(many=True, help_text="In their order: the first is peak 1.")
    problem = Sentence(allow_null=True)
    notes = s.ListField(child=Sentence())

    @extend_schema_field(s.IntegerField)
    def get_revision(self, offers: Any) -> int:
        chromatogram: Chromatogram = self.context["chromatogram"]
        return peaks_of(chromatogram).number


class ConfirmedNameSerializer(s.Serializer):
    peak = s.IntegerField(min_value=1)
    name = s.CharField(max_length=200)


class ConfirmedNamesSerializer(s.Serializer):
    revision = s.IntegerField(help_text="The revision of the peaks that was looked at.")
    names = ConfirmedNameSerializer(many=True, help_text="All the names of this run.")
    only_here = s.BooleanField(default=False, help_text="Otherwise they name every injection on the column.")
    reason = s.CharField(required=False, max_length=2000)

    def validate_names(self, names: list[dict[str, Any]]) -> dict[int, str]:
        by_place = {each["peak"] - 1: each["name"] for each in names}
        if len(by_place) < len(names):
            raise s.ValidationError(gettext("Each name needs a peak of its own in this run."))
        return by_place


class LibraryQuerySerializer(s.Serializer):
    phase = s.CharField(default="", allow_blank=True)


class LibraryPlaceSerializer(s.Serializer):
    name = s.CharField(max_length=200)
    phase = s.CharField(max_length=50)


class LibraryEntrySerializer(LibraryPlaceSerializer):
    index = NumberField()
    cas = s.CharField(max_length=50, default="", allow_blank=True)


class LibraryImportSerializer(ReasonSerializer):
    entries = LibraryEntrySerializer(many=True, max_length=MOST_IMPORTED)  # type: ignore[call-arg]


class LibraryChangesSerializer(s.Serializer):
    changed = s.IntegerField()


class LibraryRemovalSerializer(LibraryPlaceSerializer, ReasonSerializer):
    pass
