"""The loss of water, gas and power, for the terminal."""

from pyrisk.cli import output
from pyrisk.cli.statistics import with_error
from pyrisk.report import labels
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run, Statistic

_OF_ONE_EARTHQUAKE = {"people_without": "People without", "days_to_90": "Days to 90 %", "person_days": "Person-days"}
_OF_A_YEAR = {
    "people_without": "People cut off",
    "person_days": "Person-days",
    "days_lost": "Days of full service lost",
}


def _share(statistic: Statistic | None) -> str:
    return labels.served(statistic.mean) if statistic else "-"


def _shares(service: NetworkService) -> list[str]:
    hazus = f" (Hazus {_share(service.hazus)})" if service.hazus else ""
    return [_share(service.outputs["served"]) + hazus, _share(service.outputs.get("served_isolated"))]


def _say_sample(run: Run, service: NetworkService) -> None:
    drawn = "events" if run.analysis == "yearly" else "iterations"
    network = service.network.capitalize() if output.on_screen() else service.network
    text = f"{network}: from a sample, the first {service.iterations:,} of {run.iterations:,} {drawn}."
    if (served := service.outputs.get("served")) and served.standard_error:
        text += f" Its share in the first hours is ± {labels.points(served.standard_error, 2)}."
    output.paragraph(text)


def print_service(run: Run, networks: list[NetworkService]) -> None:
    if not networks:
        return
    is_yearly = run.analysis == "yearly"
    amounts = _OF_A_YEAR if is_yearly else _OF_ONE_EARTHQUAKE
    headers = ["Service, a year", "Method"] if is_yearly else ["Service", "Method", ">Served at first", ">Breaks shut"]
    rows = [
        [
            service.network,
            service.method_name,
            *([] if is_yearly else _shares(service)),
            *(with_error(service.outputs[field]) if field in service.outputs else "unknown" for field in amounts),
        ]
        for service in networks
    ]
    headers += [f">{name}" for name in amounts.values()]
    if output.on_screen():  # a column for each network, as they are few
        names, *lines = zip((header.lstrip(">") for header in headers), *rows, strict=True)
        lines = [line for line in lines if set(line[1:]) != {"-"}]
        output.table([names[0], *(f">{network.capitalize()}" for network in names[1:])], lines)
    else:
        output.table(headers, rows)
    if any(service.is_best_case for service in networks):
        output.paragraph(labels.BEST_CASE)
    for service in networks:
        if service.hazus:
            output.paragraph(labels.HAZUS_INDEX)
        if service.dip:
            output.paragraph(service.dip)
        if service.is_sample:
            _say_sample(run, service)
    output.say()
