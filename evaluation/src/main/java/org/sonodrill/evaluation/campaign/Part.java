package org.sonodrill.evaluation.campaign;

import java.util.List;

/** The stored share of a campaign that is done in one go. */
record Part(int formatVersion, List<String> passedOver, List<Response> operations) {
    Part(List<String> passedOver, List<Response> operations) {
        this(CampaignFolder.FORMAT_VERSION, passedOver, operations);
    }
}
