import grpc
import pandas as pd
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

import planproof
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.v1.planproof_pb2_grpc import PlanProofStub
from planproof_schema.wire import chunks
from planproof_server.hosting import serving
from tests.client.shop.random_plants import random_plant
from tests.plants import SMALL_SHOP, tables
from tests.processes import server_process


def channel_to(address):
    return grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)])


def test_health_and_reflection_answer():
    with serving("plant.db", "127.0.0.1:0") as address, channel_to(address) as channel:
        request = health_pb2.HealthCheckRequest(service="planproof.v1.PlanProof")
        assert (
            health_pb2_grpc.HealthStub(channel).Check(request).status
            == health_pb2.HealthCheckResponse.SERVING
        )
        assert "planproof.v1.PlanProof" in ProtoReflectionDescriptorDatabase(channel).get_services()


def test_a_second_server_cannot_share_the_port():
    with (
        serving("one.db", "127.0.0.1:0") as address,
        pytest.raises(planproof.ServiceError, match="another server"),
        serving("other.db", address),
    ):
        pass


def test_an_upload_without_its_commit_changes_nothing(connection):
    upload = [pb.LoadPlantRequest(chunk=chunk) for chunk in chunks.encode_tables(tables(**SMALL_SHOP))]
    with channel_to(connection.address) as channel, pytest.raises(grpc.RpcError, match="without a commit"):
        PlanProofStub(channel).LoadPlant(iter(upload))
    assert connection.fetch_plant()["orders"].empty


def test_results_are_identical_on_sqlite_and_on_mariadb_through_a_server_process(mariadb, tmp_path):
    with server_process(mariadb.new_database()) as server:
        for seed in range(6):
            export = tmp_path / f"export{seed}"
            export.mkdir()
            for name, frame in tables(**random_plant(seed)).items():
                frame.to_csv(export / f"{name}.csv", index=False)
            planproof.load(export, server=server.address, replace=True)
            planproof.run(server=server.address, out="remote", replications=3)
            planproof.run(export, out="local", replications=3)
            for path in (tmp_path / "local").glob("*.csv"):
                assert path.read_bytes() == (tmp_path / "remote" / path.name).read_bytes()
        remote, local = planproof.runs(server=server.address), planproof.runs(out="local")
        assert remote["input_digest"].tolist() == local["input_digest"].tolist()
        stored = "SELECT * FROM run_orders ORDER BY run_id, order_number"
        pd.testing.assert_frame_equal(
            planproof.query(stored, server=server.address), planproof.query(stored, out="local")
        )
