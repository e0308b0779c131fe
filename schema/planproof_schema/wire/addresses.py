"""Addresses of the gRPC service, as both ends write them."""

import ipaddress

from planproof_schema.errors import InputError

DEFAULT_ADDRESS = "127.0.0.1:50551"


def host_of(address: str) -> str:
    host, _, port = address.rpartition(":")
    if not (host and "/" not in host and port.isascii() and port.isdigit() and int(port) < 65_536):
        raise InputError(f"{address!r} is not an address; write HOST:PORT, such as {DEFAULT_ADDRESS}")
    return host


def is_on_this_machine(address: str) -> bool:
    """Whether it is a Unix socket or a loopback address. No name is looked up."""
    if address.startswith("unix:"):
        return True
    host = host_of(address).strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
