"""Requests to the JSON API."""
from __future__ import annotations

import http.client
import json
import numbers
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode, urlsplit

from ._errors import LeaseError, RefusedError, ServerError

# A server answers some requests only once a device has, and one that has failed may take long.
TIMEOUT_S = 120.0


@dataclass(frozen=True)
class Api:
    """Where requests go, and for whom. It uses no proxy, and any thread may call it."""

    url: str
    token: str | None = field(repr=False)
    lease: str | None = field(default=None, repr=False)

    @staticmethod
    def at(url: str | None, token: str | None) -> Api:
        """What is not given comes from the environment."""
        url = url or os.environ.get("FADECTL_URL")
        if not url:
            raise ServerError("give the address of fadectl, or set FADECTL_URL")
        url = url if "://" in url else "http://" + url
        if not re.fullmatch(r"https?://[^/?#@\s]+(/[^?#\s]*)?", url):
            raise ServerError(f"{url!r} is not an address such as http://127.0.0.1:8080")
        token = (token or os.environ.get("FADECTL_HTTP_TOKEN") or "").strip()
        if not re.fullmatch("[!-~]*", token):
            raise ServerError("a token is one word of ASCII characters")
        return Api(url.rstrip("/") + "/", token or None)

    def with_lease(self, lease: str | None) -> Api:
        return replace(self, lease=lease)

    def get(self, name: str, **query: object) -> Any:
        return self._call("GET", f"{name}?{urlencode(query)}" if query else name, None, TIMEOUT_S)

    def post(self, name: str, body: Mapping[str, object] = {}, timeout_s: float = TIMEOUT_S) -> Any:
        """Keys whose value is None are left out."""
        given = {key: value for key, value in body.items() if value is not None}
        return self._call("POST", name, json.dumps(given, default=_plain).encode(), timeout_s)

    def _call(self, method: str, path: str, body: bytes | None, timeout_s: float) -> Any:
        address = urlsplit(self.url)
        headers = {"Content-Type": "application/json"}
        if self.token:
            headers["Authorization"] = "Bearer " + self.token
        if self.lease:
            headers["Fadectl-Lease"] = self.lease
        secure = address.scheme == "https"
        connect = http.client.HTTPSConnection if secure else http.client.HTTPConnection
        try:
            connection = connect(address.netloc, timeout=timeout_s)
            try:
                connection.request(method, f"{address.path}api/{path}", body, headers)
                response = connection.getresponse()
                text = response.read()
            finally:
                connection.close()
        except (OSError, http.client.HTTPException) as error:
            raise ServerError(f"fadectl does not answer at {self.url}: {error}") from None
        try:
            answer = json.loads(text)
            if response.status == 200:
                return answer
            cause = answer["error"]
        except (ValueError, KeyError, TypeError):
            raise ServerError(f"what answers at {self.url} is not fadectl") from None
        raise LeaseError(cause) if response.status == 410 else RefusedError(cause, response.status)


def _plain(value: object) -> object:
    """For what JSON lacks, such as NumPy's numbers."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    raise TypeError(f"{value!r} is not a number, a string or a list")
