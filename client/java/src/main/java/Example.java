import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.BadRequest;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import relprop.v1.Chief;
import relprop.v1.Coordinates;
import relprop.v1.Deputies;
import relprop.v1.KeplerianElements;
import relprop.v1.PropagateRequest;
import relprop.v1.PropagateStreamRequest;
import relprop.v1.RelativeMotionServiceGrpc;
import relprop.v1.RelativeMotionServiceGrpc.RelativeMotionServiceBlockingStub;
import relprop.v1.StreamHeader;
import relprop.v1.TimeGrid;
import relprop.v1.Times;
import relprop.v1.Warning;

/**
 * A relprop client: a unary call, a stream, a deadline and a field error.
 *
 * <p>Usage: Example [HOST:PORT [DEADLINE_S]]
 */
public record Example(RelativeMotionServiceBlockingStub service, Duration deadline) {
  /** Asks for deputies stacked radially, 10 m apart, once a minute. */
  static PropagateRequest newRequest(double eccentricity, int deputyCount, int timeCount) {
    var deputies = Deputies.newBuilder().setCoordinates(Coordinates.COORDINATES_RTN);
    for (int k = 1; k <= deputyCount; k++) {
      deputies.addAllValues(List.of(10.0 * k, 0.0, 50.0, 0.0, -0.2, 0.0));
    }
    var elements =
        KeplerianElements.newBuilder()
            .setSemiMajorAxisM(7.9e6)
            .setEccentricity(eccentricity)
            .setInclinationRad(1.7)
            .setTrueAnomalyRad(1);
    return PropagateRequest.newBuilder()
        .setModel("kepler")
        .setChief(Chief.newBuilder().setKeplerian(elements))
        .setDeputies(deputies)
        .setTimes(Times.newBuilder().setGrid(TimeGrid.newBuilder().setStepS(60).setCount(timeCount)))
        .build();
  }

  /** Returns the states [deputy, time, 6], flat. It suits replies up to 4 MiB. */
  double[] unary(PropagateRequest request) {
    // A deadline runs from when it is set, so each call sets its own.
    var reply = service.withDeadlineAfter(deadline).propagate(request);
    logWarnings(reply.getWarningsList());
    var states = new double[reply.getStates().getValuesCount()];
    Arrays.setAll(states, reply.getStates()::getValues);
    return states;
  }

  /** Returns the same for any size, or throws if any part of it is missing. */
  double[] stream(PropagateRequest request) {
    var wrapped = PropagateStreamRequest.newBuilder().setRequest(request).build();
    var chunks = service.withDeadlineAfter(deadline).propagateStream(wrapped);
    StreamHeader header = null;
    double[] states = null;
    int received = 0;
    for (; chunks.hasNext(); received++) {
      var chunk = chunks.next();
      if (chunk.getChunkIndex() != received) {
        throw new IllegalStateException("incomplete stream: chunk " + received + " is missing");
      }
      if (received == 0) {
        header = chunk.getHeader();
        logWarnings(header.getWarningsList());
        states = new double[Math.toIntExact(6L * header.getDeputyCount() * header.getTimeCount())];
      }
      // A chunk is a rectangle: a few deputies at a run of times.
      var part = chunk.getStates();
      int width = part.getShape(1) * 6;
      for (int row = 0; row < part.getShape(0); row++) {
        int first = (chunk.getDeputyOffset() + row) * header.getTimeCount() + chunk.getTimeOffset();
        for (int k = 0; k < width; k++) {
          states[first * 6 + k] = part.getValues(row * width + k);
        }
      }
    }
    if (header == null || received != header.getChunkCount()) {
      throw new IllegalStateException("incomplete stream: chunk " + received + " is missing");
    }
    return states;
  }

  /** Lists what a refused request got wrong, from its google.rpc.BadRequest. */
  static List<BadRequest.FieldViolation> fieldViolations(StatusRuntimeException error)
      throws InvalidProtocolBufferException {
    for (Any detail : StatusProto.fromThrowable(error).getDetailsList()) {
      if (detail.is(BadRequest.class)) {
        return detail.unpack(BadRequest.class).getFieldViolationsList();
      }
    }
    return List.of();
  }

  static void logWarnings(List<Warning> warnings) {
    for (var warning : warnings) {
      System.err.printf("warning: %s: %s%n", warning.getCode(), warning.getMessage());
    }
  }

  static void show(String call, double[] states) throws NoSuchAlgorithmException {
    var bytes = ByteBuffer.allocate(8 * states.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(states);
    var digest = MessageDigest.getInstance("SHA-256").digest(bytes.array());
    var last = Arrays.copyOfRange(states, states.length - 6, states.length);
    System.out.printf(
        "%s: %d states, sha256 %s, last %s%n",
        call, states.length / 6, HexFormat.of().formatHex(digest), Arrays.toString(last));
  }

  public static void main(String[] arguments) throws Exception {
    String address = arguments.length > 0 ? arguments[0] : "127.0.0.1:50051";
    var deadline = Duration.parse("PT" + (arguments.length > 1 ? arguments[1] : "30") + "S");
    ManagedChannel channel =
        Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    try {
      var relprop = new Example(RelativeMotionServiceGrpc.newBlockingStub(channel), deadline);
      show("unary", relprop.unary(newRequest(0.1, 2, 100)));
      show("stream", relprop.stream(newRequest(0.1, 40, 5000)));
      try {
        relprop.unary(newRequest(1.5, 1, 1));
      } catch (StatusRuntimeException error) {
        var violations = fieldViolations(error);
        if (violations.isEmpty()) {
          throw error;
        }
        for (var violation : violations) {
          System.out.printf("refused: %s: %s%n", violation.getField(), violation.getDescription());
        }
      }
    } finally {
      channel.shutdownNow();
    }
  }
}
