from fastapi import Request

from app.http.call import services_of
from app.http.routing import Json, Routes

routes = Routes()


@routes.operation("checkLive")
async def check_live() -> Json:
    return {"status": "OK"}


@routes.operation("checkReady")
async def check_ready(request: Request) -> Json:
    await services_of(request).readiness.check()
    return {"status": "OK"}
