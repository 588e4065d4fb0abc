// A relprop client: a unary call, a stream, a deadline and a field error.
//
// Usage: example [HOST:PORT [DEADLINE_S]]
package main

//go:generate buf generate

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	pb "relprop/gen/relprop/v1"
)

// newRequest asks for deputies stacked radially, 10 m apart, once a minute.
func newRequest(eccentricity float64, deputyCount int, timeCount uint32) *pb.PropagateRequest {
	var values []float64
	for k := 1; k <= deputyCount; k++ {
		values = append(values, 10*float64(k), 0, 50, 0, -0.2, 0)
	}
	return &pb.PropagateRequest{
		Model: "kepler",
		Chief: &pb.Chief{Orbit: &pb.Chief_Keplerian{Keplerian: &pb.KeplerianElements{
			SemiMajorAxisM: 7.9e6,
			Eccentricity:   eccentricity,
			InclinationRad: 1.7,
			Anomaly:        &pb.KeplerianElements_TrueAnomalyRad{TrueAnomalyRad: 1},
		}}},
		Deputies: &pb.Deputies{Coordinates: pb.Coordinates_COORDINATES_RTN, Values: values},
		Times:    &pb.Times{Form: &pb.Times_Grid{Grid: &pb.TimeGrid{StepS: 60, Count: timeCount}}},
	}
}

type client struct {
	service  pb.RelativeMotionServiceClient
	deadline time.Duration
}

// unary returns the states [deputy, time, 6], flat. It suits replies up to 4 MiB.
func (c client) unary(request *pb.PropagateRequest) ([]float64, error) {
	ctx, cancel := context.WithTimeout(context.Background(), c.deadline)
	defer cancel()
	reply, err := c.service.Propagate(ctx, request)
	logWarnings(reply.GetWarnings())
	return reply.GetStates().GetValues(), err
}

// stream returns the same for any size, or an error if any part of it is missing.
func (c client) stream(request *pb.PropagateRequest) ([]float64, error) {
	ctx, cancel := context.WithTimeout(context.Background(), c.deadline)
	defer cancel()
	chunks, err := c.service.PropagateStream(ctx, &pb.PropagateStreamRequest{Request: request})
	if err != nil {
		return nil, err
	}
	var header *pb.StreamHeader
	var states []float64
	var received uint32
	for ; ; received++ {
		chunk, err := chunks.Recv()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		if chunk.ChunkIndex != received {
			return nil, fmt.Errorf("incomplete stream: chunk %d is missing", received)
		}
		if received == 0 {
			header = chunk.Header
			logWarnings(header.Warnings)
			states = make([]float64, int(header.DeputyCount)*int(header.TimeCount)*6)
		}
		// A chunk is a rectangle: a few deputies at a run of times.
		width := int(chunk.States.Shape[1]) * 6
		for row := range int(chunk.States.Shape[0]) {
			first := (int(chunk.DeputyOffset)+row)*int(header.TimeCount) + int(chunk.TimeOffset)
			copy(states[first*6:], chunk.States.Values[row*width:][:width])
		}
	}
	if header == nil || received != header.ChunkCount {
		return nil, fmt.Errorf("incomplete stream: chunk %d is missing", received)
	}
	return states, nil
}

// fieldViolations lists what a refused request got wrong, from its google.rpc.BadRequest.
func fieldViolations(err error) []*errdetails.BadRequest_FieldViolation {
	for _, detail := range status.Convert(err).Details() {
		if badRequest, ok := detail.(*errdetails.BadRequest); ok {
			return badRequest.FieldViolations
		}
	}
	return nil
}

func logWarnings(warnings []*pb.Warning) {
	for _, warning := range warnings {
		log.Printf("warning: %s: %s", warning.Code, warning.Message)
	}
}

func show(call string, states []float64) {
	digest := sha256.New()
	check(binary.Write(digest, binary.LittleEndian, states))
	fmt.Printf("%s: %d states, sha256 %x, last %v\n",
		call, len(states)/6, digest.Sum(nil), states[len(states)-6:])
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	arguments := []string{"127.0.0.1:50051", "30"}
	copy(arguments, os.Args[1:])
	deadline, err := time.ParseDuration(arguments[1] + "s")
	check(err)
	connection, err := grpc.NewClient(arguments[0], grpc.WithTransportCredentials(insecure.NewCredentials()))
	check(err)
	defer connection.Close()
	relprop := client{pb.NewRelativeMotionServiceClient(connection), deadline}

	states, err := relprop.unary(newRequest(0.1, 2, 100))
	check(err)
	show("unary", states)

	states, err = relprop.stream(newRequest(0.1, 40, 5000))
	check(err)
	show("stream", states)

	_, err = relprop.unary(newRequest(1.5, 1, 1))
	violations := fieldViolations(err)
	if len(violations) == 0 {
		check(err)
	}
	for _, violation := range violations {
		fmt.Printf("refused: %s: %s\n", violation.Field, violation.Description)
	}
}
