"""The columns by which a term's rows are named, and refer to each other."""

from sqlalchemy import Column, ForeignKeyConstraint, Index, UniqueConstraint
from sqlalchemy.schema import SchemaItem

from pipeline.db.schema.columns import text, whole


def source_column() -> Column[str]:
    """Comes last in its table, since a snapshot's hash leaves it out."""
    return text("source", "The file and row that it came from, for messages", default="")


def named(comment: str) -> list[SchemaItem]:
    """A name that no other row of the dataset has."""
    return [text("name", comment), UniqueConstraint("dataset_id", "name")]


def name_key(column: str, table: str, key: str = "name", *, cascade: bool = True) -> ForeignKeyConstraint:
    """Follows a renaming. Without `cascade`, the row referred to cannot be deleted."""
    late = not cascade or column == "parent"  # a subgroup may be listed before its group
    return ForeignKeyConstraint(
        ["dataset_id", column],
        [f"{table}.dataset_id", f"{table}.{key}"],
        onupdate="CASCADE",
        ondelete="CASCADE" if cascade else None,
        deferrable=late or None,
        initially="DEFERRED" if late else None,
    )


def owned_by(column: str, table: str) -> list[SchemaItem]:
    """The row whose list this one belongs to."""
    return [text(column, f"A name in {table}"), name_key(column, table), Index(None, "dataset_id", column)]


def refers(column: str, table: str, *, null: bool = False, cascade: bool = True) -> list[SchemaItem]:
    """A name from another table."""
    name = text(column, f"A name in {table}", null=null)
    return [name, name_key(column, table, cascade=cascade), Index(None, column, "dataset_id")]


def of_rule() -> list[SchemaItem]:
    """The rule whose list this row belongs to."""
    number = whole("rule_number", "A number in rules")
    return [number, name_key("rule_number", "rules", "number"), Index(None, "dataset_id", "rule_number")]


def one_target(targets: dict[str, str]) -> list[SchemaItem]:
    """A column for each kind of thing that the row may name."""
    return [item for kind, column in targets.items() for item in refers(column, f"{kind}s", null=True)]


def day_and_period(blank: str, *, cascade: bool) -> list[SchemaItem]:
    """`blank` says what NULL means."""
    return [
        text("day", f"A name in days; NULL is {blank}", null=True),
        whole("period", f"A number in periods; NULL is {blank}", null=True),
        name_key("day", "days", cascade=cascade),
        name_key("period", "periods", "number", cascade=cascade),
    ]
