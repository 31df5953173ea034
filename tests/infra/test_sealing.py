import pytest

from infra.sealing import BrokenSealError, Sealer

SEALER = Sealer("key", "purpose")


@pytest.mark.parametrize("secret", ["", "whsec_abc", "pässwörd"])
def test_a_sealed_secret_opens_and_never_looks_the_same(secret):
    sealed = SEALER.seal(secret, "row")
    assert Sealer("key", "purpose").open(sealed, "row") == secret
    assert sealed != SEALER.seal(secret, "row")


@pytest.mark.parametrize(
    ("key", "purpose", "owner"),
    [("other", "purpose", "row"), ("key", "other", "row"), ("key", "purpose", "other")],
)
def test_it_opens_only_with_its_key_purpose_and_owner(key, purpose, owner):
    with pytest.raises(BrokenSealError):
        Sealer(key, purpose).open(SEALER.seal("secret", "row"), owner)


def test_any_change_or_cut_is_noticed():
    sealed = SEALER.seal("secret", "row")
    for at in range(len(sealed)):
        for damaged in (sealed[:at], sealed[:at] + bytes([sealed[at] ^ 1]) + sealed[at + 1 :]):
            with pytest.raises(BrokenSealError):
                SEALER.open(damaged, "row")
