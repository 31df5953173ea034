from tests.support.api import ok


def test_a_client_tool_has_no_address_and_no_credentials(owner):
    body = {"name": "pick_file", "kind": "CLIENT", "risk": "READ", "description": "Asks."}
    tool = ok(owner.post("tools", body), 201)
    assert (tool["enabled"], tool["reaches_outside"]) == (True, True)
    path, schema = f"tools/{tool['id']}", {"type": "object", "required": ["folder"]}
    changed = ok(owner.patch(path, {"input_schema": schema}))
    assert (changed["version"], changed["input_schema"]) == (2, schema)
    for more in ({"credentials": {"Key": "a"}}, {"http": {"method": "GET", "url": owner.url}}):
        assert "cannot be set for this tool" in owner.patch(path, more).text
