FROM python:3.11.13-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY common common
COPY services services
RUN python -m venv /opt/newsweave \
    && /opt/newsweave/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11.13-slim-bookworm
COPY --from=build /opt/newsweave /opt/newsweave
RUN useradd --uid 10001 --create-home newsweave && install -d -o newsweave /data /cache
# The installed package is read-only to this user, so compiled code goes to the cache as the model does.
ENV PATH=/opt/newsweave/bin:$PATH \
    NEWSWEAVE_DATA_DIR=/data \
    NEWSWEAVE_CACHE_DIR=/cache \
    NEWSWEAVE_HOST=0.0.0.0 \
    HF_HOME=/cache/huggingface \
    NUMBA_CACHE_DIR=/cache/numba
USER 10001
WORKDIR /home/newsweave
EXPOSE 8420
ENTRYPOINT ["newsweave"]
CMD ["up"]
