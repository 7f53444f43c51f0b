"""Fetches from the feed's own server and from no other, within limits of size and time. Nothing else goes online."""

import queue
import threading
from contextlib import suppress
from urllib.parse import SplitResult, unquote, urljoin, urlsplit

import requests
import urllib3

from pyrisk import limits
from pyrisk.errors import InputError, PyriskError
from pyrisk.version import __version__
from pyrisk.wording import quoted

_PORTS = {"http": 80, "https": 443}
_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 5
_LONGEST_URL = 2000
_PIECE_BYTES = 256 * 1024
_SLOWEST_BYTES_PER_S = 200_000  # a file gets this long, beyond the timeout
_LONGEST_RETRY_AFTER_S = 3600


class FeedError(PyriskError):
    """The server gave no answer that can be used. A later try may do better."""

    def __init__(self, message: str, status: int | None = None, retry_after_s: float = 0) -> None:
        super().__init__(message)
        self.status, self.retry_after_s = status, retry_after_s


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Even when told not to follow a redirect, requests would read its whole body."""


def _split(url: str) -> SplitResult | None:
    """None unless it is a plain web address, which every parser reads the same way."""
    if len(url) > _LONGEST_URL or not url.isprintable() or "\\" in url:
        return None
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _PORTS and parts.hostname and parts.port != 0:
            return parts
    return None


def _origin(parts: SplitResult) -> tuple[str, str | None, int]:
    return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]


def shown(url: str) -> str:
    """The address without its user, password and query, any of which may be a secret."""
    parts = _split(url)
    if parts is None:
        return "an address that cannot be read"
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path[:200]}"


def _cause(error: BaseException) -> str:
    """In our own words, since the library's may hold the password of a proxy."""
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy refused, or cannot be reached. Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY"
    if isinstance(error, requests.exceptions.SSLError | urllib3.exceptions.SSLError):
        return "no trusted connection could be made. REQUESTS_CA_BUNDLE names other certificates"
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
        return "the server is too slow. --timeout gives it longer"
    if isinstance(error, requests.ConnectionError):
        return "the server cannot be reached, or hung up"
    if isinstance(error, urllib3.exceptions.ProtocolError):
        return "its reply was cut off"
    if isinstance(error, urllib3.exceptions.DecodeError):
        return "its reply cannot be unzipped"
    return f"the request failed ({type(error).__name__}). Check the proxy settings and REQUESTS_CA_BUNDLE"


class FeedServer:
    """The server of one feed. It is reached through the proxy that the environment names."""

    def __init__(self, feed_url: str, timeout_s: float) -> None:
        parts = _split(feed_url)
        if parts is None:
            raise InputError("--feed takes the address of a GeoJSON feed, which begins with https:// or http://.")
        self._feed = parts._replace(netloc=parts.netloc.rpartition("@")[2])
        self._login = (unquote(parts.username), unquote(parts.password or "")) if parts.username else None
        self._timeout_s = timeout_s
        self.feed_url = self._feed.geturl()
        self.host = parts.hostname

    def link(self, url: str, base: str | None = None) -> str | None:
        """A link as a whole address; None if it leads off the feed's server."""
        try:
            parts = _split(urljoin(base or self.feed_url, url))
        except ValueError:
            return None
        if parts is None or "@" in parts.netloc:
            return None
        origin, own = _origin(parts), _origin(self._feed)
        is_made_secure = (own, origin) == (("http", self.host, 80), ("https", self.host, 443))
        return parts.geturl() if origin == own or is_made_secure else None

    def fetch(self, url: str, *, most_bytes: int, expected_bytes: int = 0) -> bytes:
        """The body of a reply, unzipped if the server zipped it for the way. Anything else is a FeedError."""
        allowed_s = self._timeout_s + expected_bytes / _SLOWEST_BYTES_PER_S
        answers: queue.SimpleQueue[bytes | Exception] = queue.SimpleQueue()
        given_up = threading.Event()

        def ask() -> None:
            try:
                answers.put(self._follow(url, most_bytes, given_up))
            except Exception as error:
                answers.put(error)

        # A socket's timeout starts anew with each byte, so only a thread can be held to a deadline.
        threading.Thread(target=ask, daemon=True).start()
        try:
            answer = answers.get(timeout=allowed_s)
        except queue.Empty:
            answer = requests.Timeout()
        finally:
            given_up.set()
        if isinstance(answer, FeedError):
            raise answer
        if isinstance(answer, Exception):
            raise FeedError(f"{shown(urljoin(self.feed_url, url))} was not fetched: {_cause(answer)}.")
        return answer

    def _follow(self, link: str, most_bytes: int, given_up: threading.Event) -> bytes:
        url = self.feed_url
        with _Session() as session:
            session.auth = self._login
            session.headers.update({"User-Agent": f"pyrisk/{__version__}", "Accept-Encoding": "gzip"})
            for _ in range(_MOST_REDIRECTS + 1):
                url = self._own(link, url)
                with session.get(url, stream=True, allow_redirects=False, timeout=self._timeout_s) as reply:
                    if reply.status_code not in _REDIRECTS or "Location" not in reply.headers:
                        _require_success(reply, url)
                        return _body(reply, url, most_bytes, given_up)
                    link = reply.headers["Location"]
        raise FeedError(f"{shown(url)} was not fetched: it redirects more than {_MOST_REDIRECTS} times.")

    def _own(self, link: str, base: str) -> str:
        if url := self.link(link, base):
            return url
        raise FeedError(f"A link or redirect to {shown(link)} was not followed: it is not on the feed's own server.")


def _require_success(reply: requests.Response, url: str) -> None:
    if reply.status_code == 200:
        return
    wait_s = 0.0
    with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        wait_s = min(urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "0")), _LONGEST_RETRY_AFTER_S)
    answer = f"{reply.status_code} {quoted(reply.reason)}"
    raise FeedError(f"{shown(url)} was not fetched: the server answered {answer}.", reply.status_code, wait_s)


def _body(reply: requests.Response, url: str, most_bytes: int, given_up: threading.Event) -> bytes:
    body = bytearray()
    while not given_up.is_set() and (piece := reply.raw.read1(_PIECE_BYTES, decode_content=True)):
        body += piece
        if len(body) > most_bytes:
            size = limits.size(most_bytes) if most_bytes >= limits.FEED_BYTES else f"its stated {most_bytes:,} bytes"
            raise FeedError(f"{shown(url)} was not fetched: it is longer than {size}.")
    return bytes(body)
