from fastapi import Request, Response
from fastapi.responses import JSONResponse

from app.contract import models
from app.http.call import Caller
from app.http.routing import Json, Routes
from app.protocols.routing import ProtocolRoute

_PARSE_ERROR, _INVALID_REQUEST = -32700, -32600


class McpRoute(ProtocolRoute):
    def restate(self, request: Request, status: int, error: Json) -> JSONResponse:
        """Only a fault in the message is JSON-RPC's concern. The others are HTTP's."""
        if status not in (400, 422):
            return JSONResponse({"error": error}, status)
        code = _PARSE_ERROR if "not valid JSON" in error["message"] else _INVALID_REQUEST
        fault = {"code": code, "message": error["message"]}
        return JSONResponse({"jsonrpc": "2.0", "id": None, "error": fault}, 400)


routes = Routes(McpRoute)


@routes.operation("callMcp")
def call_mcp(call: Caller, body: models.McpMessage) -> Response:
    # The SDK is slow to load and large. This runs in a thread, so no other request waits for it.
    from app.protocols.mcp.server import Exchange

    return Exchange(call, body.model_dump())
