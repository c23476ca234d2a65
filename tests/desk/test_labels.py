"""The desk says the same things in each language."""

from string import Formatter

from flows.desk.texts import texts_in


def fields_by_key(labels, path=""):
    """Each label's key, with the names that are filled into it. The forms of a plural are one label."""
    found = {}
    for name, label in labels.items():
        is_plural = isinstance(label, dict) and {"one", "other"} <= label.keys()
        if isinstance(label, dict) and not is_plural:
            found |= fields_by_key(label, f"{path}{name}.")
        else:
            text = label["other"] if is_plural else label
            found[path + name] = {field for _, field, _, _ in Formatter().parse(text) if field}
    return found


def plurals(labels):
    for label in labels.values():
        if isinstance(label, dict):
            yield from [label] if {"one", "other"} <= label.keys() else plurals(label)


def test_english_and_russian_have_the_same_labels_with_the_same_fields():
    assert fields_by_key(texts_in("ru").labels) == fields_by_key(texts_in("en").labels)


def test_every_russian_plural_has_all_four_forms():
    lacking = [one for one in plurals(texts_in("ru").labels) if one.keys() != {"one", "few", "many", "other"}]
    assert lacking == []
