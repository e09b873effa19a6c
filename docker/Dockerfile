# Built from the repository's root: docker build -f docker/Dockerfile .
FROM python:3.11-slim AS build
RUN pip install --no-cache-dir uv==0.13.15
ENV UV_PROJECT_ENVIRONMENT=/opt/shaftbook UV_COMPILE_BYTECODE=1 UV_LINK_MODE=copy
WORKDIR /source
COPY pyproject.toml uv.lock ./
RUN uv sync --frozen --no-dev --extra postgres --no-install-project
COPY . .
RUN uv build --wheel && uv pip install --python "$UV_PROJECT_ENVIRONMENT" --no-deps dist/*.whl

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home shaftbook && install -d -o shaftbook -g shaftbook -m 700 /data
COPY --from=build /opt/shaftbook /opt/shaftbook
ENV PATH=/opt/shaftbook/bin:$PATH SHAFTBOOK_DATA_DIR=/data PYTHONUNBUFFERED=1
USER shaftbook
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "shaftbook.wsgi", "--bind=0.0.0.0:8000", "--preload", "--workers=2", "--threads=8", "--no-control-socket"]
