"""Queries that are built once, for the reads that every injection repeats.

Django takes several times longer to turn a queryset into SQL than a database takes to answer it.
Only the SQL is kept, never a row.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime
from functools import wraps
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models, transaction

Row = TypeVar("Row")


class _Slot(models.Expression):
    """Stands for an argument while the query is built."""

    def __init__(self, place: int) -> None:
        super().__init__(output_field=models.Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


class _Plan:
    """For one connection, and so for one thread."""

    def __init__(self, queryset: Any, connection: Any) -> None:
        self.queryset, self.compiler = queryset.all(), queryset.query.get_compiler(connection=connection)
        self.sql, self.params = _with_constants(*self.compiler.as_sql())
        converters = self.compiler.get_converters([selected[0] for selected in self.compiler.select])
        self.compiler.get_converters = lambda _columns: converters
        self.queryset.query.get_compiler = lambda *_, **__: self.compiler

    def rows(self, arguments: tuple[Any, ...]) -> list[Any]:
        connection = self.compiler.connection
        params = [
            _adapted(arguments[each.place], connection) if isinstance(each, _Slot) else each
            for each in self.params
        ]
        self.compiler.as_sql = lambda: (self.sql, params)
        try:
            with _on_the_server(connection):
                return list(self.queryset)
        finally:
            self.queryset._result_cache, self.queryset._prefetch_done = None, False


def _with_constants(sql: str, params: Sequence[Any]) -> tuple[str, list[Any]]:
    """Write the query's own numbers and words into it, or a kept plan could not use a partial index."""
    quote, given, left = connections[DEFAULT_DB_ALIAS].schema_editor().quote_value, iter(params), []

    def fill(mark: re.Match[str]) -> str:
        if mark[0] == "%s":
            if isinstance(value := next(given), int | str):
                return str(quote(value)).replace("%", "%%")
            left.append(value)
        return mark[0]

    return re.sub("%[%s]", fill, sql), left


def _on_the_server(connection: Any) -> AbstractContextManager[None]:
    """SQLite's driver keeps statements by itself."""
    return connection.preparing() if connection.vendor == "postgresql" else nullcontext()


def _adapted(value: Any, connection: Any) -> Any:
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    if not isinstance(value, int | float | str):
        raise TypeError(f"A prepared query cannot take a {type(value).__name__}.")
    # An id from a URL may be too large for SQLite to take, and must then simply match nothing.
    return float(value) if isinstance(value, int) and abs(value) >= 2**63 else value


def prepared(build: Callable[..., models.QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
    """Make a function that builds a queryset return its rows.

    Its arguments are stored ids, numbers, strings and times, which it may only hand to a filter, and it must
    depend on nothing else. None and a model class reach it as they are.
    """

    @wraps(build)
    def rows(*arguments: Any) -> list[Row]:
        shape = [each if each is None or isinstance(each, type) else at for at, each in enumerate(arguments)]
        connection, key = connections[DEFAULT_DB_ALIAS], (build, *shape)
        plans: dict[Any, _Plan] = vars(connection).setdefault("plans", {})  # they end with its thread
        if key not in plans:
            slots = (_Slot(each) if isinstance(each, int) else each for each in shape)
            plans[key] = _Plan(build(*slots), connection)
        return plans[key].rows(arguments)

    return rows


def insert(row: models.Model) -> None:
    """For a plain row that has its primary key already. No signal is sent."""
    connection, fields = connections[DEFAULT_DB_ALIAS], row._meta.concrete_fields
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    values = [field.get_db_prep_save(field.value_from_object(row), connection) for field in fields]
    with transaction.mark_for_rollback_on_error(), _on_the_server(connection), connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {row._meta.db_table} ({columns}) VALUES ({', '.join(['%s'] * len(values))})", values
        )


def only(rows: list[Row], model: type[models.Model]) -> Row:
    """The row that a query by id has found. It raises as `get` does."""
    if not rows:
        raise model.DoesNotExist(f"{model.__name__} matching query does not exist.")  # type: ignore[attr-defined]
    return rows[0]


def first(rows: list[Row]) -> Row | None:
    return rows[0] if rows else None
