from fastapi import FastAPI, HTTPException, Request, Response, WebSocket
from fastapi.responses import JSONResponse

from app.live.description import described
from app.live.session import Session
from app.live.settings import SocketSettings
from app.settings import load

_PATH = "/v1/workspaces/{workspace_id}/ws"


def _not_upgraded(request: Request) -> Response:
    message = "This is a WebSocket. A proxy must pass on the Upgrade and Connection headers."
    raise HTTPException(426, message)


def add_socket(app: FastAPI) -> None:
    settings = load(SocketSettings)

    async def serve(socket: WebSocket) -> None:
        await Session(socket, settings).run()

    app.router.add_websocket_route(_PATH, serve)
    app.add_route(_PATH, _not_upgraded)
    app.add_route("/asyncapi.json", lambda _: JSONResponse(described()))
