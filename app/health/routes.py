from fastapi import Request

from app.http.routing import Json, Routes

routes = Routes()


@routes.operation("checkLive")
async def check_live() -> Json:
    return {"status": "OK"}


@routes.operation("checkReady")
def check_ready(request: Request) -> Json:
    request.app.state.services.policy.check_database()
    return {"status": "OK"}
