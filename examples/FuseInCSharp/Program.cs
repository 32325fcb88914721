// Corrects a map from C#:  dotnet run --project examples/FuseInCSharp -- PARTICLES CURVE MAP
using FusionBridge.Scattering;
using FusionBridge.Workflows;

using LoadedParticles particles = Bridge.ReadParticles(args[0]);
SaxsCurve curve = Bridge.ReadCurve(args[1]);

FuseResult result = Bridge.Fuse(particles, curve);

Console.WriteLine(result.Refusal ?? result.Summary);
Bridge.WriteMap(args[2], result.Fused ?? result.EmOnly);
