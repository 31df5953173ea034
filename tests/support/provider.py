"""A scripted model server on loopback. It records what it is sent.

It speaks Chat Completions, Responses and Messages, all under the one `url`.
"""

import json
import re
import threading
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

CUT = object()
"""In a script: drop the connection."""


@dataclass(frozen=True)
class Think:
    """In a script: reasoning."""

    text: str


@dataclass(frozen=True)
class Signed:
    """In a script: reasoning that the provider wants back. With no text, it is redacted."""

    text: str
    signature: str


@dataclass(frozen=True)
class Call:
    """In a script: a tool call, whose arguments come in two fragments."""

    id: str
    name: str
    arguments: str

    @property
    def fragments(self):
        return self.arguments[:3], self.arguments[3:]


@dataclass(frozen=True)
class Failure:
    """As a script: an HTTP error with these fields. In a script: an error inside the stream."""

    status: int = 400
    error: dict = field(default_factory=lambda: {"message": "provider-internal-detail"})
    headers: dict = field(default_factory=dict)


def hashed_words(text, dimensions):
    vector = [0.0] * dimensions
    vector[0] = 0.01
    for word in re.findall(r"\w+", text.lower()):
        vector[zlib.crc32(word.encode()) % dimensions] += 1
    return vector


class Provider:
    """`script` is a list of steps, an HTTP status, a Failure, or a function from a body to these.

    A step is text, Think, Signed, Call, Failure, CUT, an Event to wait for, seconds as a float,
    or a dict or bytes to send as it is. `finish_reason` is in the words of Chat Completions.
    """

    def __init__(self):
        self.reset()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/v1"
        threading.Thread(target=self._server.serve_forever, args=(0.2,), daemon=True).start()

    def reset(self):
        self.script = ["It is so [1]."]
        self.finish_reason = "stop"
        self.dimensions = 96
        self.before_embedding = lambda inputs: None
        """It may wait, or return an HTTP status to fail with."""
        self.rerank_status = None
        self.models = ["scripted", "scripted-large"]
        """Or an HTTP status to fail with."""
        self.headers = []
        """Of each request for a chat or for the models."""
        self.hung_up = threading.Event()
        """Set when a write fails because the client has gone."""
        self.chats, self.embedded, self.reranked = [], [], []

    def env(self, **more):
        return {
            "CITEWELL_CHAT_BASE_URL": self.url,
            "CITEWELL_CHAT_MODEL": "scripted",
            "CITEWELL_CHAT_API_KEY": "chat-key",
            "CITEWELL_EMBEDDING_BASE_URL": self.url,
            "CITEWELL_EMBEDDING_MODEL": "hashed-words",
            **more,
        }

    @property
    def received(self):
        return json.dumps([self.chats, self.embedded, self.reranked], ensure_ascii=False)

    def close(self):
        self._server.shutdown()
        self._server.server_close()


class _Completions:
    def _delta(self, **delta):
        return {"choices": [{"index": 0, "delta": delta}]}

    def start(self):
        yield {"choices": []}

    def text(self, text):
        yield self._delta(content=text)

    def think(self, text):
        yield self._delta(reasoning_content=text)

    def signed(self, step, _):
        return self.think(step.text)

    def call(self, call, index):
        named = {"index": index, "id": call.id, "function": {"name": call.name, "arguments": None}}
        yield self._delta(tool_calls=[named])
        for part in call.fragments:
            yield self._delta(tool_calls=[{"index": index, "function": {"arguments": part}}])

    def error(self, error):
        yield {"error": error}

    def end(self, reason):
        yield {"choices": [{"index": 0, "delta": {}, "finish_reason": reason}]}
        yield {"choices": [], "usage": {"prompt_tokens": 11, "completion_tokens": 7}}
        yield b"data: [DONE]\n\n"


class _Responses:
    def start(self):
        yield {"type": "response.created", "response": {"status": "in_progress"}}

    def text(self, text):
        yield {"type": "response.output_text.delta", "delta": text}

    def think(self, text):
        yield {"type": "response.reasoning_summary_text.delta", "delta": text}

    def signed(self, step, index):
        item = {"type": "reasoning", "id": f"rs_{index}", "summary": [], "encrypted_content": "-"}
        yield {"type": "response.output_item.added", "item": item}
        if step.text:
            yield from self.think(step.text)
            item = {**item, "summary": [{"type": "summary_text", "text": step.text}]}
        done = {**item, "encrypted_content": step.signature, "status": "completed"}
        yield {"type": "response.output_item.done", "item": done}

    def call(self, call, index):
        key = f"fc_{index}"
        item = {"type": "function_call", "id": key, "call_id": call.id, "name": call.name}
        yield {"type": "response.output_item.added", "item": {**item, "arguments": ""}}
        for part in call.fragments:
            yield {"type": "response.function_call_arguments.delta", "item_id": key, "delta": part}
        yield {"type": "response.output_item.done", "item": {**item, "arguments": call.arguments}}

    def error(self, error):
        yield {"type": "response.failed", "response": {"error": error}}

    def end(self, reason):
        why = {"length": "max_output_tokens", "content_filter": "content_filter"}.get(reason)
        usage = {"input_tokens": 11, "output_tokens": 7}
        yield {
            "type": "response.incomplete" if why else "response.completed",
            "response": {"incomplete_details": why and {"reason": why}, "usage": usage},
        }


class _Messages:
    def __init__(self):
        self._index, self._open = -1, None

    def _stop(self):
        if self._open:
            yield {"type": "content_block_stop", "index": self._index}

    def _block(self, block, **delta):
        if block != self._open:
            yield from self._stop()
            self._index, self._open = self._index + 1, block
            yield {"type": "content_block_start", "index": self._index, "content_block": block}
        yield {"type": "content_block_delta", "index": self._index, "delta": delta}

    def start(self):
        cached = {"cache_creation_input_tokens": 2, "cache_read_input_tokens": 4}
        usage = {"input_tokens": 5, "output_tokens": 1, **cached}
        yield {"type": "message_start", "message": {"role": "assistant", "usage": usage}}
        yield {"type": "ping"}

    def text(self, text):
        return self._block({"type": "text", "text": ""}, type="text_delta", text=text)

    def think(self, text):
        block = {"type": "thinking", "thinking": ""}
        return self._block(block, type="thinking_delta", thinking=text)

    def signed(self, step, _):
        if step.text:
            yield from self.think(step.text[:2])
            yield from self.think(step.text[2:])
            yield from self._block(self._open, type="signature_delta", signature=step.signature)
        else:
            yield from self._stop()
            block = {"type": "redacted_thinking", "data": step.signature}
            self._index, self._open = self._index + 1, block
            yield {"type": "content_block_start", "index": self._index, "content_block": block}
        yield from self._stop()
        self._open = None

    def call(self, call, _):
        block = {"type": "tool_use", "id": call.id, "name": call.name, "input": {}}
        for part in call.fragments:
            yield from self._block(block, type="input_json_delta", partial_json=part)

    def error(self, error):
        yield {"type": "error", "error": error}

    def end(self, reason):
        words = {"length": "max_tokens", "content_filter": "refusal", "tool_calls": "tool_use"}
        yield from self._stop()
        yield {
            "type": "message_delta",
            "delta": {"stop_reason": words.get(reason, "end_turn")},
            "usage": {"input_tokens": None, "output_tokens": 7},
        }
        yield {"type": "message_stop"}


_PROTOCOLS = {"completions": _Completions, "responses": _Responses, "messages": _Messages}


class _Server(ThreadingHTTPServer):
    request_queue_size = 1024


class _Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        provider, name = self.server.provider, self.path.rpartition("/")[2]
        with suppress(ConnectionError):
            if name in _PROTOCOLS:
                self._chat(provider, body, _PROTOCOLS[name]())
            else:
                {"embeddings": self._embed, "rerank": self._rerank}[name](provider, body)

    def do_GET(self):
        provider = self.server.provider
        provider.headers.append(self.headers)
        if self.path.partition("?")[0] != "/v1/models":
            return self._fail(404)
        if isinstance(provider.models, int):
            return self._fail(provider.models)
        self._start(200)
        return self.wfile.write(json.dumps({"data": [{"id": m} for m in provider.models]}).encode())

    def _start(self, status, content_type="application/json", headers=None):
        self.send_response(status)
        for name, value in {"Content-Type": content_type, **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()

    def _fail(self, failure):
        if isinstance(failure, int):
            failure = Failure(failure, headers={"Retry-After": "0"})
        self._start(failure.status, headers=failure.headers)
        self.wfile.write(json.dumps({"error": failure.error}).encode())

    def _embed(self, provider, body):
        provider.embedded += body["input"]
        if status := 400 if "dimensions" in body else provider.before_embedding(body["input"]):
            return self._fail(status)
        data = [
            {"index": index, "embedding": hashed_words(text, provider.dimensions)}
            for index, text in enumerate(body["input"])
        ]
        self._start(200)
        return self.wfile.write(json.dumps({"data": data[::-1]}).encode())

    def _rerank(self, provider, body):
        provider.reranked += body["documents"]
        if provider.rerank_status:
            return self._fail(provider.rerank_status)
        longest_first = [
            {"index": n, "relevance_score": len(d)} for n, d in enumerate(body["documents"])
        ]
        self._start(200)
        return self.wfile.write(json.dumps({"results": longest_first[::-1]}).encode())

    def _send(self, events):
        for event in events:
            if isinstance(event, dict):
                name = f"event: {event['type']}\n" if "type" in event else ""
                event = f"{name}data: {json.dumps(event)}\n\n".encode()
            self.wfile.write(event)

    def _chat(self, provider, body, protocol):
        provider.chats.append({**body, "authorization": self.headers["Authorization"]})
        provider.headers.append(self.headers)
        script = provider.script(body) if callable(provider.script) else provider.script
        if isinstance(script, int | Failure):
            return self._fail(script)
        hung_up = provider.hung_up
        try:
            return self._play(provider, script, protocol)
        except ConnectionError:
            return hung_up.set()

    def _play(self, provider, script, protocol):
        self._start(200, "text/event-stream")
        self._send(protocol.start())
        for index, step in enumerate(script):
            match step:
                case str():
                    self._send(protocol.text(step))
                case Think():
                    self._send(protocol.think(step.text))
                case Signed():
                    self._send(protocol.signed(step, index))
                case Call():
                    self._send(protocol.call(step, index))
                case dict() | bytes():
                    self._send([step])
                case float():
                    time.sleep(step)
                case threading.Event():
                    step.wait(120)
                case Failure():
                    return self._send(protocol.error(step.error))
                case _:
                    assert step is CUT, step
                    return None
        return self._send(protocol.end(provider.finish_reason))
