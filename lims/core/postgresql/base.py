"""Whatever SQLite has kept must fit here too, and come back the same, or a lab could not move."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.backends.postgresql import base, operations
from django.db.backends.postgresql.base import Cursor, ServerBindingCursor  # type: ignore[attr-defined]

from lims.core.postgresql import lookups

lookups.install()


class DatabaseOperations(operations.DatabaseOperations):
    def adapt_json_value(self, value: Any, encoder: type[json.JSONEncoder] | None) -> str:
        return json.dumps(value, cls=encoder)

    def last_executed_query(self, cursor: Any, sql: str, params: Any) -> str:
        """For the debug log, which gets no text from the cursor of a prepared statement."""
        return super().last_executed_query(cursor, sql, params) or sql


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations
    data_types = {
        **base.DatabaseWrapper.data_types,
        # jsonb sorts keys, drops the sign of -0.0 and makes an integer of 1e+22, which would break the
        # audit trail's hashes.
        "JSONField": "text",
        # Validation limits a length, on both databases alike.
        "CharField": "varchar",
        "SlugField": "varchar",
    }
    _preparing = False

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """The server keeps its plans for the statements inside; planning a join costs more than running it.

        Not for every statement: a prepared one takes 65 535 values at most, and a search needs its own plan.
        """
        before, self._preparing = self._preparing, True
        try:
            yield
        finally:
            self._preparing = before

    def get_connection_params(self) -> dict[str, Any]:
        return {**super().get_connection_params(), "prepare_threshold": 1}

    def create_cursor(self, name: str | None = None) -> Any:
        self.connection.cursor_factory = ServerBindingCursor if self._preparing else Cursor
        return super().create_cursor(name)
