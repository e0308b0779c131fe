"""A run's new dates, as the files that an ERP system imports."""

import io
import zipfile

from fastapi import APIRouter, Response

from planproof.use_cases.writing_back import files_of_run
from planproof.web.desk import AtDesk
from planproof_schema.errors import InputError

router = APIRouter()

_SYSTEMS = {"odoo": "Odoo", "erpnext": "ERPNext"}
"""By the shipped profile that writes for each."""


def import_links(run_id: int) -> list[tuple[str, str]]:
    return [(name, f"/runs/{run_id}/dates/{profile}") for profile, name in _SYSTEMS.items()]


@router.get("/runs/{run_id}/dates/{profile}")
def import_files(desk: AtDesk, run_id: int, profile: str) -> Response:
    if profile not in _SYSTEMS:  # Any other name would be looked for among the server's files.
        raise InputError(f"dates cannot be written for {profile!r}; choose {' or '.join(_SYSTEMS)}")
    files = files_of_run(desk.connection, run_id, profile)
    texts = {name: text for name, text in files.texts.items() if text is not None}
    if not texts:
        raise InputError("\n".join(files.notes))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in {"read-me.txt": "\r\n".join([*files.warnings, *files.notes]), **texts}.items():
            archive.writestr(name, text)
    headers = {"Content-Disposition": f'attachment; filename="planproof-run-{run_id}-{profile}.zip"'}
    return Response(data.getvalue(), media_type="application/zip", headers=headers)
