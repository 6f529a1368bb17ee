import shutil

import pytest
from project import Project

STATE = ("results", ".snakemake")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns") / "a folder's name")
    project.commit()
    project.run()
    for name in STATE:
        shutil.copytree(project / name, project / ".." / name)
    return project


@pytest.fixture
def project(finished):
    """The finished tiny study. One folder serves all the tests, to keep its compiled kernels."""
    yield finished
    finished.git("checkout", "--quiet", "--force", "main")
    finished.git("clean", "--quiet", "--force", "-d")
    finished.clear()
    for name in STATE:
        shutil.copytree(finished / ".." / name, finished / name)
