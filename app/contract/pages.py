"""Serves the contract at `/openapi.json`, and a browser for it at `/docs` that needs no network."""

from importlib.resources import files

from fastapi import FastAPI
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from app.contract.document import bundled


def add_contract_pages(app: FastAPI) -> None:
    @app.get("/openapi.json", include_in_schema=False)
    def contract() -> JSONResponse:
        return JSONResponse(bundled())

    @app.get("/docs", include_in_schema=False)
    def browser() -> HTMLResponse:
        return get_swagger_ui_html(
            openapi_url="openapi.json",
            title="Citewell API",
            swagger_js_url="docs/swagger-ui-bundle.js",
            swagger_css_url="docs/swagger-ui.css",
            swagger_favicon_url="docs/favicon.png",
            # By default the page sends the contract's address to a public validator.
            swagger_ui_parameters={"validatorUrl": None},
        )

    app.mount("/docs", StaticFiles(directory=str(files("fastapi_offline") / "static")))
