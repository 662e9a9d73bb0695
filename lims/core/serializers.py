"""Serializer bases for the REST API."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from lims.core.errors import Refused
from lims.core.fields import ExactDecimalField
from lims.core.numbers import parse_decimal, plain
from lims.core.words import say


@extend_schema_field({"type": "string", "format": "decimal"})
class NumberField(serializers.Field):
    """A Decimal that travels as a string, with its trailing zeros."""

    def to_internal_value(self, data: Any) -> Decimal:
        try:
            return parse_decimal(data)
        except Refused as error:
            raise serializers.ValidationError(say(error.text)) from error

    def to_representation(self, value: Decimal) -> str:
        return plain(value)


class CodeField(serializers.SlugRelatedField[Any]):
    """An instrument, a balance or a column, by the code that the lab knows it by."""

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__("code", queryset=model.objects.all(), **options)


class RecordSerializer(serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        ExactDecimalField: NumberField,
    }


class ReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=2000)


@extend_schema_field(str)
class Sentence(serializers.ReadOnlyField):
    """In the language of the request's Accept-Language."""

    def to_representation(self, value: Any) -> str:
        return say(value)


class StepSerializer(serializers.Serializer):
    clause = serializers.CharField()
    title = Sentence()
    formula = serializers.CharField()
    calculation = Sentence()
    limit = Sentence(allow_null=True)
    passed = serializers.BooleanField(allow_null=True)


class HoldSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="What a deviation refers to.")
    code = serializers.CharField()
    text = Sentence()
    url = serializers.CharField()
