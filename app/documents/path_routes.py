from app.http.routing import Routes

routes = Routes()
