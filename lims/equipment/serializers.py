from rest_framework import serializers

from lims.core.serializers import CodeField, RecordSerializer
from lims.equipment.models import (
    Balance,
    Column,
    Instrument,
    LogbookEntry,
    Room,
    RoomReading,
    RunConditions,
    Verification,
)

DEVICE = ["id", "code", "name", "serial", "in_use", "verified_until", "reason"]


class CorrectableSerializer(RecordSerializer):
    reason = serializers.CharField(
        write_only=True, required=False, max_length=2000, help_text="Needed for a change."
    )


class RoomSerializer(CorrectableSerializer):
    class Meta:
        model = Room
        fields = "__all__"


class BalanceSerializer(CorrectableSerializer):
    verified_until = serializers.DateField(read_only=True, allow_null=True)

    class Meta:
        model = Balance
        fields = DEVICE


class InstrumentSerializer(CorrectableSerializer):
    verified_until = serializers.DateField(read_only=True, allow_null=True)

    class Meta:
        model = Instrument
        fields = [*DEVICE, "room", "agent", "last_heard_at"]


class ColumnSerializer(CorrectableSerializer):
    class Meta:
        model = Column
        fields = "__all__"


class VerificationSerializer(RecordSerializer):
    instrument = CodeField(Instrument, required=False, allow_null=True)
    balance = CodeField(Balance, required=False, allow_null=True)

    class Meta:
        model = Verification
        fields = "__all__"


class LogbookEntrySerializer(RecordSerializer):
    instrument = CodeField(Instrument)
    column = CodeField(Column, required=False, allow_null=True)

    class Meta:
        model = LogbookEntry
        fields = "__all__"


class RunConditionsSerializer(RecordSerializer):
    instrument = CodeField(Instrument)
    method = serializers.CharField(source="method_key", max_length=80)

    class Meta:
        model = RunConditions
        exclude = ["method_key"]


class RoomReadingSerializer(RecordSerializer):
    class Meta:
        model = RoomReading
        fields = "__all__"
