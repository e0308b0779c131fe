FROM python:3.11-slim AS build
COPY . /source
RUN sh /source/docker/install.sh /source /opt/planproof

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home planproof && install --directory --owner planproof /results
COPY --from=build /opt/planproof /opt/planproof
ENV PATH=/opt/planproof/bin:$PATH
USER 10001
WORKDIR /home/planproof
ENTRYPOINT ["planproof"]
CMD ["--help"]
