import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** The limits of a managed cluster. Topics whose names begin with "strict" meet tighter ones. */
public class ManagedPolicy implements CreateTopicPolicy {
    public void validate(RequestMetadata topic) {
        long cap = topic.topic().startsWith("strict") ? 1 << 20 : 8 << 20;
        if (Long.parseLong(topic.configs().getOrDefault("max.message.bytes", "0")) > cap) {
            throw new PolicyViolationException("This plan caps messages at " + cap + " bytes.");
        }
        if (topic.numPartitions() != null && topic.numPartitions() > 50) {
            throw new PolicyViolationException("This plan allows 50 partitions.");
        }
    }

    public void configure(Map<String, ?> configs) {}

    public void close() {}
}
