"""A server on loopback in the form of the USGS's, with synthetic earthquakes and ShakeMaps."""

import base64
import gzip
import hashlib
import io
import json
import threading
import time
import zipfile
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np

AROUND_THE_TOWN = (46.9, 34.1, 47.3, 34.5)
FAR_AWAY = (10, 10, 11, 11)
_START_MS = 1_700_000_000_000


def grid_xml(pga_g=0.4, pgv_cms=50, *, box=AROUND_THE_TOWN, magnitude=6.5, kind="ACTUAL", fields=None):
    """A grid of 5 by 5 nodes. A value is a number, or a function of longitude and latitude."""
    fields = fields or {"PGA": ("g", pga_g), "PGV": ("cms", pgv_cms)}
    units = {"LON": "dd", "LAT": "dd"} | {name: unit for name, (unit, _) in fields.items()}
    west, south, east, north = box
    rows = [
        " ".join(f"{n:.6f}" for n in (lon, lat, *(v(lon, lat) if callable(v) else v for _, v in fields.values())))
        for lat in np.linspace(north, south, 5)
        for lon in np.linspace(west, east, 5)
    ]
    stated = [f'<grid_field index="{n}" name="{name}" units="{units[name]}"/>' for n, name in enumerate(units, 1)]
    lines = [
        f'<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" shakemap_event_type="{kind}">',
        f'<event event_id="synthetic" magnitude="{magnitude}" depth="10" lat="{south}" lon="{west}"/>',
        '<grid_specification nlon="5" nlat="5"/>',
        *stated,
        "<grid_data>",
        *rows,
        "</grid_data></shakemap_grid>",
    ]
    return "\n".join(lines).encode()


def uncertainty_xml(sigma=0.5, box=AROUND_THE_TOWN):
    return grid_xml(box=box, fields={"STDPGA": ("ln(g)", sigma), "STDPGV": ("ln(cms)", sigma)})


def zipped(content, name="uncertainty.xml"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def send(request, body=b"", status=200, **headers):
    request.send_response(status)
    for name, value in ({"Content_Length": len(body)} | headers).items():
        request.send_header(name.replace("_", "-"), str(value))
    request.end_headers()
    request.wfile.write(body)


def reply(body=b"", status=200, **headers):
    """For `Usgs.instead`."""
    return lambda request: send(request, body, status, **headers)


def cut_off(request):
    send(request, b'{"type": "Feat', Content_Length=5000)


def hang_up(request):
    request.connection.close()


def drip(opening):
    """A reply that never ends, and never keeps silent for long."""

    def answer(request):
        request.wfile.write(opening)
        while not request.server.closing.wait(0.02):
            request.wfile.write(b" ")

    return answer


class Quake:
    def __init__(self, usgs, event_id, **properties):
        self.usgs, self.id, self.maps = usgs, event_id, []
        self.is_listed, self.is_deleted = True, False
        self.detail_path = f"/detail/{len(usgs.quakes)}.geojson"
        self.properties = {
            "mag": 6.5,
            "place": "3 km N of Town",
            "time": _START_MS,
            "updated": usgs.tick(),
            "ids": f",{event_id},",
            "type": "earthquake",
            "detail": usgs.url + self.detail_path,
        } | properties

    def change(self, **properties):
        self.properties |= {"updated": self.usgs.tick()} | properties
        return self

    def rename(self, event_id):
        self.id = event_id
        return self.change(ids=f",{event_id}{self.properties['ids']}")

    def delete(self):
        self.is_listed, self.is_deleted = False, True

    def add_map(self, grid=None, *, source="us", weight=100, box=AROUND_THE_TOWN, kind="ACTUAL", **files):
        """It takes the place of that source's last. `files` are such as uncertainty_xml=..."""
        self.change()
        stamp = self.properties["updated"]
        files = {"grid_xml": grid or grid_xml(box=box, kind=kind)} | files
        sides = ("minimum-longitude", "minimum-latitude", "maximum-longitude", "maximum-latitude")
        product = {
            "id": f"urn:usgs-product:{source}:shakemap:synthetic:{stamp}",
            "source": source,
            "code": "synthetic",
            "status": "UPDATE",
            "updateTime": stamp,
            "preferredWeight": weight,
            "properties": {"event-type": kind} | dict(zip(sides, map(str, box), strict=True)),
            "contents": {f"download/{name.replace('_', '.')}": self.usgs.offer(body) for name, body in files.items()},
        }
        self.maps = [other for other in self.maps if other["source"] != source] + [product]
        return product

    def feature(self, *, with_products=False):
        properties = {"types": ",origin," + "shakemap," * bool(self.maps)} | self.properties
        if with_products:
            properties["products"] = {"origin": []} | ({"shakemap": self.maps} if self.maps else {})
        return {"type": "Feature", "id": self.id, "properties": properties}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        with suppress(OSError):
            self.server.usgs.answer(self)

    def log_message(self, *_):
        pass


class Usgs:
    """It also answers as a proxy would, for any host."""

    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"
        self.feed = f"{self.url}/feed.geojson"
        self.quakes, self.files, self.requests = [], {}, []
        self.instead = {}  # by path, a function that answers the request
        self._clock_ms = _START_MS

    def tick(self):
        self._clock_ms += 60_000
        return self._clock_ms

    def quake(self, event_id="us1", **properties):
        self.quakes.append(Quake(self, event_id, **properties))
        return self.quakes[-1]

    def mapped(self, event_id="us1", grid=None, **of_map):
        quake = self.quake(event_id)
        quake.add_map(grid, **of_map)
        return quake

    def offer(self, body):
        path = f"/product/{len(self.files)}"
        self.files[path] = body
        sha256 = base64.b64encode(hashlib.sha256(body).digest()).decode()
        return {"url": self.url + path, "length": len(body), "sha256": sha256}

    def asked(self, beginning="/"):
        """How often, for paths that begin so."""
        return sum(urlsplit(request.path).path.startswith(beginning) for request in self.requests)

    def answer(self, request):
        self.requests.append(request)
        _, _, path, query, _ = urlsplit(request.path)
        if path in self.instead:
            return self.instead[path](request)
        if path in self.files:
            return send(request, self.files[path])
        if path == "/feed.geojson":
            features = [quake.feature() for quake in self.quakes if quake.is_listed]
            body = {
                "type": "FeatureCollection",
                "metadata": {"generated": 1000 * int(time.time())},
                "features": features,
            }
            return send(request, gzip.compress(json.dumps(body).encode()), Content_Encoding="gzip")
        wanted = parse_qs(query).get("eventid", [""])[0] if path == "/fdsnws/event/1/query" else ""
        for quake in self.quakes:
            if path == quake.detail_path or (wanted and wanted in quake.properties["ids"].split(",")):
                if quake.is_deleted:
                    return send(request, b"Error 409: Conflict", 409)
                return send(request, json.dumps(quake.feature(with_products=True)).encode())
        return send(request, b"404 File Not Found", 404)


def path_of(product, name="grid.xml"):
    return urlsplit(product["contents"][f"download/{name}"]["url"]).path


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.usgs, server.closing = Usgs(server.server_port), threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.usgs
        finally:
            server.closing.set()
            server.shutdown()
