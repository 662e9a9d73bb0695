"""On PostgreSQL, an index for a part of a word. Without pg_trgm, a search reads every sample, as on SQLite."""

from typing import Any

from django.db import DatabaseError, migrations, transaction


def add(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic():
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            editor.execute("CREATE INDEX sample_searched ON samples_sample USING gin (searched gin_trgm_ops)")
    except DatabaseError:  # it is not installed, or this user may not use it
        pass


def remove(apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS sample_searched")


class Migration(migrations.Migration):
    dependencies = [("samples", "0001_initial")]
    operations = [migrations.RunPython(add, remove)]
