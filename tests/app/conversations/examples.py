FACT = "The warranty on the pump lasts three years."
ASKED = "How long does the warranty on the pump last?"
QUESTION = {"content": ASKED}


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def text_of(events, kind="response.delta"):
    return "".join(event["text"] for event in events if event["type"] == kind)
