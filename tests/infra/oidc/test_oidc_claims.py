import pytest
from hypothesis import given
from hypothesis import strategies as st

from infra.oidc.claims import read_identity
from infra.oidc.settings import OidcSettings
from infra.text import is_storable

AUTH0 = "https://app.example/groups"


def read(claims, userinfo=None, **settings):
    configured = OidcSettings(issuer="https://id.example", client_id="web", **settings)
    return read_identity({"iss": configured.issuer, "sub": "u", **claims}, configured, userinfo)


def codes(identity):
    return [warning["code"] for warning in identity.warnings]


@pytest.mark.parametrize(
    ("claim", "claims", "groups"),
    [
        ("groups", {"groups": ["b", "/a/c", "b"]}, ("b", "/a/c")),
        ("groups", {"groups": "Sales, Europe"}, ("Sales, Europe",)),
        ("groups", {"roles": ["a"]}, ()),
        (AUTH0, {AUTH0: ["a"], "groups": ["b"]}, ("a",)),
        ("realm_access.roles", {"realm_access": {"roles": ["a"]}}, ("a",)),
        ("realm_access.roles", {"realm_access": ["roles"]}, ()),
        ("a.b", {"a.b": ["literal"], "a": {"b": ["path"]}}, ("literal",)),
        ("access.my.app.roles", {"access": {"my.app": {"roles": ["a"]}}}, ("a",)),
        ("roles", {"roles": ["a"], "_claim_names": {"groups": "src1"}, "hasgroups": True}, ("a",)),
    ],
)
def test_groups_come_from_the_configured_claim(claim, claims, groups):
    identity = read(claims, groups_claim=claim)
    assert (identity.groups, identity.warnings) == (groups, ())


@pytest.mark.parametrize("marker", [{"_claim_names": {"groups": "src1"}}, {"hasgroups": True}])
def test_overage_grants_nothing_and_says_why(marker):
    identity = read(marker, userinfo={"groups": ["a"]})
    assert (identity.groups, codes(identity)) == ((), ["GROUPS_OVERAGE"])
    assert "assigned to this application" in identity.warnings[0]["message"]


@pytest.mark.parametrize("unusable", ["a" * 201, "admins\x00", "\ud800", " ", 7, None, ["admins"]])
def test_an_unusable_group_is_dropped_not_repaired(unusable):
    identity = read({"groups": [unusable, "staff"]})
    assert (identity.groups, codes(identity)) == (("staff",), ["GROUPS_IGNORED"])


def test_groups_are_bounded():
    identity = read({"groups": [str(number) for number in range(1001)]})
    assert (len(identity.groups), codes(identity)) == (1000, ["GROUPS_IGNORED"])


@pytest.mark.parametrize("verdict", [True, "true", False, "false", 1, "yes", None, [True]])
def test_an_address_is_verified_only_when_the_provider_says_so(verdict):
    identity = read({"email": "a@x.example", "email_verified": verdict})
    assert identity.email_verified is (verdict is True or verdict == "true")


def test_a_verdict_belongs_to_its_own_address():
    verified = {"email": "a@x.example", "email_verified": True}
    assert read({"email": "a@x.example"}, verified).email_verified
    assert not read({"email": "b@x.example"}, verified).email_verified
    assert not read({**verified, "email_verified": False}, verified).email_verified
    assert not read({"email_verified": True}, {"email": "a@x.example"}).email_verified
    assert not read({"email_verified": True}).email_verified


def test_a_user_name_is_never_an_address():
    assert read({"preferred_username": "a@x.example", "upn": "a@x.example"}).email is None


@pytest.mark.parametrize(
    ("claims", "name"),
    [
        ({"name": " Ada\x00\nL. ", "preferred_username": "ada"}, "Ada L."),
        ({"name": " ", "given_name": "Ada", "family_name": "L."}, "Ada L."),
        ({"name": 7, "email": "a@x.example"}, "a@x.example"),
        ({"name": "a" * 999}, "a" * 200),
        ({}, "u"),
    ],
)
def test_there_is_always_a_name(claims, name):
    assert read(claims).name == name


def test_entra_s_object_id_can_be_the_subject():
    assert read({"oid": "object-1"}, subject_claim="oid").subject == "object-1"


TEXT = st.text(st.sampled_from("a@. \n\x00\ud800é"), max_size=8)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | TEXT,
    lambda inner: st.lists(inner) | st.dictionaries(st.just("groups"), inner),
    max_leaves=5,
)
NAMES = ["name", "given_name", "email", "email_verified", "groups", "hasgroups", "_claim_names"]
CLAIMS = st.dictionaries(st.sampled_from(NAMES), JSON)


@given(CLAIMS, CLAIMS)
def test_any_claims_give_storable_text(claims, userinfo):
    identity = read(claims, userinfo)
    assert identity.name.strip()
    assert all(map(is_storable, (identity.name, identity.email or "", *identity.groups)))
