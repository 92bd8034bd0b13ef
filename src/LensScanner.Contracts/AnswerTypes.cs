using System.Text.Json.Serialization;

namespace LensScanner.Contracts;

/// <summary>Every record that a command or a route answers with. The records inside them need no line.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(System.Text.Json.Nodes.JsonObject))]
[JsonSerializable(typeof(ErrorAnswer))]
[JsonSerializable(typeof(SurfaceAnswer))]
[JsonSerializable(typeof(FitAnswer))]
[JsonSerializable(typeof(LineAnswer))]
[JsonSerializable(typeof(PowerAnswer))]
[JsonSerializable(typeof(CertificateAnswer))]
[JsonSerializable(typeof(CertificateList))]
[JsonSerializable(typeof(TransducerFitAnswer))]
[JsonSerializable(typeof(AdjustmentAnswer))]
[JsonSerializable(typeof(PointPlanAnswer))]
[JsonSerializable(typeof(AssemblyAnswer))]
[JsonSerializable(typeof(CoefficientsAnswer))]
[JsonSerializable(typeof(AppliedAnswer))]
[JsonSerializable(typeof(CalibrationComparisonAnswer))]
[JsonSerializable(typeof(SpotAnswer))]
[JsonSerializable(typeof(CameraCalibrationAnswer))]
[JsonSerializable(typeof(CameraTargetAnswer))]
[JsonSerializable(typeof(DoctorAnswer))]
[JsonSerializable(typeof(InitAnswer))]
[JsonSerializable(typeof(SimulateAnswer))]
[JsonSerializable(typeof(SensorsAnswer))]
[JsonSerializable(typeof(FlowHistory))]
[JsonSerializable(typeof(CapturedPointAnswer))]
[JsonSerializable(typeof(CaptureList))]
[JsonSerializable(typeof(CapturedTable))]
internal sealed partial class AnswerTypes : JsonSerializerContext;

/// <summary>A command's refusal.</summary>
internal sealed record ErrorAnswer(string Error);
