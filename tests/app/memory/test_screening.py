import pytest

from app.memory.screening import holds_secret


@pytest.mark.parametrize(
    "text",
    [
        "my password is correct-horse",
        "The password for the staging database is swordfish",
        "API key: 12345",
        "DB_PASSWORD=hunter2xyz",
        '{"password": "hunter2"}',
        "the password for example.com is hunter2",
        "Mein Passwort lautet geheim",
        "我的密码是123456",
        "postgres://app:s3cret@db/main",
        "AKIAIOSFODNN7EXAMPLE",
        "the card is 4111 1111 1111 1111",
        "use 9f8a7b6c5d4e3f2a1b0c9d8e7f6a5b4c",
    ],
)
def test_secrets_are_recognised(text):
    assert holds_secret(text)


@pytest.mark.parametrize(
    "text",
    [
        "My password is stored in the team vault.",
        "Password issues go to the helpdesk.",
        "The API key is issued by IT.",
        "The plan is at https://docs.example/d/1a2B3c4D5e6F7g8H9i0JkLmNoPqRsTuV/edit",
        "The password policy changes in May.",
        "Order 4111 1111 1111 1112 is late.",
        "Ticket 550e8400-e29b-41d4-a716-446655440000 is mine.",
        "I look after the Donaudampfschifffahrtsgesellschaft account.",
    ],
)
def test_talk_about_secrets_is_no_secret(text):
    assert not holds_secret(text)
