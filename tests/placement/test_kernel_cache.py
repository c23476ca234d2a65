import pytest

from pipeline.placement.kernel import jit


def double(number: int) -> int:
    return 2 * number


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[:100], flip_a_byte])
def test_a_damaged_cache_is_compiled_again_once(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr(jit, "cache_folder", lambda kernel: tmp_path)
    monkeypatch.setattr(jit, "C_FUNCTIONS", [])
    notes = []
    jit.load(double, notes.append)
    (path,) = tmp_path.rglob(f"*{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert jit.load(double, notes.append)(21) == 42
    assert len(notes) == 2
    assert sum(jit.load(double, notes.append).stats.cache_hits.values()) == 1
    assert len(notes) == 2
