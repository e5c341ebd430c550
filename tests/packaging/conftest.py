"""The native library, installed."""

import pytest


@pytest.fixture(scope="session")
def static_prefix(native_build, tmp_path_factory):
    return native_build.install(tmp_path_factory.mktemp("static"), shared=False)


@pytest.fixture(scope="session")
def shared_prefix(native_build, tmp_path_factory):
    return native_build.install(tmp_path_factory.mktemp("shared"), shared=True)


@pytest.fixture(params=["static", "shared"])
def prefix(request):
    return request.getfixturevalue(f"{request.param}_prefix")
