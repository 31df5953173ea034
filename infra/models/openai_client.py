"""The `openai` SDK, set up for compatible servers, with its errors turned into ours."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx2
import openai

from infra.errors import OutageError, ProviderRefusedError, UnavailableError

UNAVAILABLE = "MODEL_PROVIDER_UNAVAILABLE"


def open_client(base_url: str, api_key: str | None, retries: int) -> openai.OpenAI:
    return openai.OpenAI(
        base_url=base_url,
        # Always a key of our own: given none, the SDK would send OPENAI_API_KEY to this server.
        api_key=api_key or "unused",
        max_retries=retries,
        # A redirect would carry the payload to a server that nobody gave a ceiling.
        http_client=openai.DefaultHttpxClient(follow_redirects=False),
    )


@contextmanager
def provider_faults(provider: str) -> Iterator[None]:
    """The provider's own words are never passed on: they can echo keys and content."""
    try:
        yield
    except openai.APIStatusError as error:
        status = error.status_code
        if status >= 500 or status in (408, 409, 429):
            message = f"The {provider} provider answered with HTTP {status}."
            fault = OutageError if status in (429, 503) else UnavailableError
            raise fault(message, code=UNAVAILABLE) from error
        raise ProviderRefusedError(
            f"The {provider} provider refused the request with HTTP {status}. "
            "Check its address, model name and key."
        ) from error
    except (openai.APITimeoutError, httpx2.TimeoutException) as error:
        message = f"The {provider} provider did not answer in time."
        raise UnavailableError(message, code=UNAVAILABLE) from error
    except (openai.APIConnectionError, httpx2.HTTPError) as error:
        message = f"The connection to the {provider} provider failed."
        raise OutageError(message, code=UNAVAILABLE) from error
    except (openai.APIError, ValueError, TypeError, AttributeError, KeyError) as error:
        # The SDK does not validate replies, so one of the wrong shape fails where it is read.
        message = f"The {provider} provider sent an error or a reply that could not be read."
        raise UnavailableError(message, code=UNAVAILABLE) from error
