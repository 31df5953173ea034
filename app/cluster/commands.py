def api() -> None:
    raise NotImplementedError


def worker() -> None:
    raise NotImplementedError


def migrate() -> None:
    raise NotImplementedError
