"""A scripted OpenAI-compatible server on loopback. It records what it is sent."""

import json
import re
import threading
import zlib
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

CUT = object()
"""In a script: drop the connection."""


def hashed_words(text, dimensions):
    vector = [0.0] * dimensions
    vector[0] = 0.01
    for word in re.findall(r"\w+", text.lower()):
        vector[zlib.crc32(word.encode()) % dimensions] += 1
    return vector


class Provider:
    """`script` is a list of text pieces, Events to wait for, and CUT; or an HTTP status."""

    def __init__(self):
        self.reset()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.provider = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/v1"
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def reset(self):
        self.script = ["It is so [1]."]
        self.finish_reason = "stop"
        self.dimensions = 96
        self.before_embedding = lambda inputs: None
        """It may wait, or return an HTTP status to fail with."""
        self.rerank_status = None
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


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        answers = {"embeddings": self._embed, "rerank": self._rerank, "completions": self._chat}
        answer = answers[self.path.rpartition("/")[2]]
        with suppress(ConnectionError):
            answer(self.server.provider, body)

    def _start(self, status, content_type="application/json"):
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.end_headers()

    def _fail(self, status):
        self._start(status)
        self.wfile.write(b'{"error": {"message": "provider-internal-detail"}}')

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

    def _send(self, **chunk):
        self.wfile.write(f"data: {json.dumps(chunk)}\n\n".encode())

    def _chat(self, provider, body):
        provider.chats.append({**body, "authorization": self.headers["Authorization"]})
        if isinstance(provider.script, int):
            return self._fail(provider.script)
        self._start(200, "text/event-stream")
        self._send(choices=[])
        for step in provider.script:
            if step is CUT:
                return None
            if isinstance(step, threading.Event):
                step.wait(120)
            else:
                self._send(choices=[{"index": 0, "delta": {"content": step}}])
        self._send(choices=[{"index": 0, "delta": {}, "finish_reason": provider.finish_reason}])
        self._send(choices=[], usage={"prompt_tokens": 11, "completion_tokens": 7})
        return self.wfile.write(b"data: [DONE]\n\n")
