import os
import signal
import sys
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser, call_command
from waitress.server import create_server

from lims.core.errors import Refused
from lims.demo import filling
from lims.jobs import worker
from lims.server.commands import ServerCommand
from lims.wsgi import application

THREADS = 8
LOOPBACK = "127.0.0.1"
DEMO = """
The demo's data is simulated, and kept in {folder}. Log in as one of these (new passwords at each start):
{logins}
To try the API, get a token and ask for the samples. {url}api/v1/docs/ lists every request.
  {command} token analyst --demo
  curl -H "Authorization: Token <the token>" {url}api/v1/samples/
"""


class Command(ServerCommand):
    help = "Migrate, then run the web server and a worker on this machine."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty database with a simulated lab")
        parser.add_argument("--port", type=int, default=os.environ.get("GCLIMS_PORT") or 8000)
        parser.add_argument(
            "--listen",
            default=os.environ.get("GCLIMS_LISTEN") or LOOPBACK,
            metavar="ADDRESS",
            help="0.0.0.0 serves the network; GCLIMS_HOSTS must then name this machine",
        )
        parser.add_argument("--no-worker", action="store_true", help="leave the jobs to Celery workers")
        parser.add_argument("--no-backup", action="store_true", help="migrate without backing up first")

    def handle(self, *args: Any, demo: bool, listen: str, port: int, no_worker: bool, **options: Any) -> None:
        if no_worker and settings.CELERY_BROKER_URL == "memory://":
            raise CommandError("Other workers need a broker. Set REDIS_URL, or leave out --no-worker.")
        server = _listen(listen, port)
        call_command("migrate", verbosity=0, no_backup=options["no_backup"], stdout=self.stdout)
        host = listen if listen == LOOPBACK else settings.NETWORK_HOSTS[0]
        url = f"http://{host}:{server.effective_port}/"
        if demo:
            self._prepare_demo(url)
        if not no_worker:
            worker.start()
        if not demo:
            self.stdout.write(f"The data folder is {settings.DATA}.")
        self.stdout.write(f"gclims is running at {url} (Ctrl+C stops it)")
        self.stdout.flush()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        server.run()

    def _prepare_demo(self, url: str) -> None:
        try:
            passwords = filling.prepare(self._show_progress)
        except Refused as error:
            raise CommandError(error) from error
        logins = "".join(f"  {name:<9} {password}\n" for name, password in passwords.items())
        command = "python run.py" if sys.argv[0].endswith("manage.py") else "gclims"
        self.stdout.write(DEMO.format(url=url, logins=logins, folder=settings.DATA, command=command))

    def _show_progress(self, step: int, steps: int, title: str) -> None:
        self.stdout.write(f"[{'#' * step:.<{steps}}] {title}")
        self.stdout.flush()


def _listen(address: str, port: int) -> Any:
    if not 0 <= port < 2**16:
        raise CommandError(f"There is no port {port}. Choose one up to 65535.")
    if address != LOOPBACK and not settings.NETWORK_HOSTS:
        raise CommandError(
            "To serve a network, set GCLIMS_HOSTS to the names or addresses by which it knows this machine."
        )
    proxy: dict[str, Any] = {
        "trusted_proxy": settings.TLS_PROXY,
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    try:
        return create_server(
            application,
            host=address,
            port=port,
            threads=THREADS,
            max_request_body_size=settings.MAX_REQUEST_BYTES,
            **(proxy if settings.TLS_PROXY else {}),
        )
    except (OSError, OverflowError, ValueError) as error:
        raise CommandError(
            f"Port {port} of {address} cannot be used ({error}). Choose another with --port."
        ) from error
