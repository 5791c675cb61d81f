# The first stage has only to leave the image's files in /rootfs. To use a binary
# that was built elsewhere, put in its place a folder that scripts/rootfs has filled:
#   docker build --build-context build=FOLDER .
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN scripts/rootfs /

FROM scratch
COPY --from=build --chown=65532:65532 /rootfs/ /
USER 65532:65532
ENV PATH=/ MOCKMAIL_HOST=0.0.0.0 XDG_CACHE_HOME=/state
EXPOSE 8780 8743 8722 8725
HEALTHCHECK --interval=2s --timeout=5s --retries=15 CMD ["/mockmail", "health"]
ENTRYPOINT ["/mockmail"]
