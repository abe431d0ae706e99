# Build from the repository's root: docker build -f docker/Dockerfile -t timbrel .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
COPY scripts/packages.txt /packages.txt
RUN apt-get update && xargs -a /packages.txt apt-get install -y --no-install-recommends dpkg-dev file make
COPY docker/build-ffmpeg /build-ffmpeg
RUN /build-ffmpeg /ffmpeg
COPY . /src
WORKDIR /src
# A second copy of gRPC, in the command, would only make a server's image larger.
RUN cmake --preset release -DTIMBREL_TESTS=OFF && scripts/package /packages

FROM ${BASE}
COPY --from=build /ffmpeg /usr/local
COPY --from=build /packages/timbrel_*.deb /packages/
# The default model is inside the programs.
RUN apt-get update && apt-get install -y --no-install-recommends /packages/*.deb && ldconfig \
    && rm -rf /packages /var/lib/apt/lists/* /var/cache/apt/*.bin /var/cache/apt/archives/*.deb \
    && install -d -o 65532 -g 65532 /models
USER 65532:65532
ENV TIMBREL_LISTEN=0.0.0.0:50051 TIMBREL_MODELS=/models TIMBREL_HEALTH_LISTEN=unix:/dev/shm/timbrel-health
VOLUME /models
EXPOSE 50051
HEALTHCHECK --interval=15s --timeout=6s --start-period=5s CMD ["timbrel", "health"]
CMD ["timbrel-server"]
